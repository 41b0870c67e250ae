;; Linear memory. The compiler sets the globals once it knows what room is left.

;; The first address that is outside it.
(global $end (mut i32) (i32.const 0))
(global $pages (mut i32) (i32.const 0))
(global $most_pages (mut i32) (i32.const 0))
;; The next chunk of a paged memory that is not in use, and how many there are.
(global $free_chunk (mut i32) (i32.const 0))
(global $all_chunks (mut i32) (i32.const 0))

(func $hamblin.memory_end (result i32) (global.get $end))

;; The least that C's stack pointer may be: the end of the heap, and the red zone of 128 bytes.
(global $stack_floor (mut i32) (i32.const 0))

(func $stack_top (result i32) (global.get $end))

;; Lets the heap end at this address, and tells whether it can. The stack keeps a sixteenth of memory to grow into.
(func $hamblin.claim_heap (param $end i32) (result i32)
  (if (i32.or
        (i32.lt_s (local.get $end) (i32.const 0))
        (i32.gt_s (local.get $end) (i32.sub (call $stack_pointer) (i32.add (i32.shr_u (global.get $end) (i32.const 4)) (i32.const 128)))))
    (then (return (i32.const 0))))
  (global.set $stack_floor (i32.add (local.get $end) (i32.const 128)))
  (i32.const 1))

(func $memory.size (result i32) (global.get $pages))

;; A page has 128 chunks. Each of a new one's becomes chunk 0, which is all zeros.
(func $memory.grow (param $more i32) (result i32) (local $at i32)
  (if (i32.gt_u (local.get $more) (i32.sub (global.get $most_pages) (global.get $pages))) (then (return (i32.const -1))))
  (local.set $at (i32.shl (global.get $pages) (i32.const 7)))
  (global.get $pages)
  (global.set $pages (i32.add (global.get $pages) (local.get $more)))
  (global.set $end (i32.add (global.get $end) (i32.shl (local.get $more) (i32.const 16))))
  (loop $turn
    (if (i32.lt_s (local.get $at) (i32.shl (global.get $pages) (i32.const 7)))
      (then
        (call $set_chunk (i32.const 0) (local.get $at))
        (local.set $at (i32.add (local.get $at) (i32.const 1)))
        (br $turn)))))

;; An address outside a paged memory is outside its list of chunks, or has a chunk that is outside
;; them all, so the processor does the checking.

(func $paged.load8 (param $at i32) (result i32)
  (call $byte (i32.or
    (i32.shl (call $chunk (i32.shr_u (local.get $at) (i32.const 9))) (i32.const 9))
    (i32.and (local.get $at) (i32.const 511)))))

(func $paged.load16 (param $at i32) (result i32)
  (i32.or (call $paged.load8 (local.get $at)) (i32.shl (call $paged.load8 (i32.add (local.get $at) (i32.const 1))) (i32.const 8))))

(func $paged.load32 (param $at i32) (result i32)
  (if (i32.gt_s (i32.and (local.get $at) (i32.const 511)) (i32.const 508))
    (then (return (i32.or (call $paged.load16 (local.get $at)) (i32.shl (call $paged.load16 (i32.add (local.get $at) (i32.const 2))) (i32.const 16))))))
  (call $word (i32.or
    (i32.shl (call $chunk (i32.shr_u (local.get $at) (i32.const 9))) (i32.const 9))
    (i32.and (local.get $at) (i32.const 511)))))

;; The chunk for a store of x at an address that has none. A zero can go to chunk 0.
(func $new_chunk (param $x i32) (param $at i32) (result i32)
  (if (i32.eqz (local.get $x)) (then (return (i32.const 0))))
  (if (i32.ge_s (global.get $free_chunk) (global.get $all_chunks)) (then (call $out_of_memory)))
  (call $set_chunk (global.get $free_chunk) (i32.shr_u (local.get $at) (i32.const 9)))
  (global.get $free_chunk)
  (global.set $free_chunk (i32.add (global.get $free_chunk) (i32.const 1))))

(func $paged.store8 (param $x i32) (param $at i32) (local $chunk i32)
  (if (i32.eqz (local.tee $chunk (call $chunk (i32.shr_u (local.get $at) (i32.const 9)))))
    (then (local.set $chunk (call $new_chunk (i32.and (local.get $x) (i32.const 255)) (local.get $at)))))
  (call $set_byte (local.get $x) (i32.or (i32.shl (local.get $chunk) (i32.const 9)) (i32.and (local.get $at) (i32.const 511)))))

(func $paged.store16 (param $x i32) (param $at i32)
  (i32.store8 offset=1 (local.get $at) (i32.shr_u (local.get $x) (i32.const 8)))
  (call $paged.store8 (local.get $x) (local.get $at)))

(func $paged.store32 (param $x i32) (param $at i32) (local $chunk i32)
  (if (i32.gt_s (i32.and (local.get $at) (i32.const 511)) (i32.const 508))
    (then
      (i32.store16 offset=2 (local.get $at) (i32.shr_u (local.get $x) (i32.const 16)))
      (return (call $paged.store16 (local.get $x) (local.get $at)))))
  (if (i32.eqz (local.tee $chunk (call $chunk (i32.shr_u (local.get $at) (i32.const 9)))))
    (then (local.set $chunk (call $new_chunk (local.get $x) (local.get $at)))))
  (call $set_word (local.get $x) (i32.or (i32.shl (local.get $chunk) (i32.const 9)) (i32.and (local.get $at) (i32.const 511)))))

;; Traps unless n bytes from `at` on are all in memory.
(func $check (param $at i32) (param $n i32)
  (if (i32.or
        (i32.lt_s (i32.or (local.get $at) (local.get $n)) (i32.const 0))
        (i32.gt_s (local.get $at) (i32.sub (global.get $end) (local.get $n))))
    (then (call $bounds))))

(func $memory.fill (param $at i32) (param $x i32) (param $n i32) (local $end i32)
  (call $check (local.get $at) (local.get $n))
  (local.set $x (i32.mul (i32.and (local.get $x) (i32.const 255)) (i32.const 0x01010101)))
  (local.set $end (i32.add (local.get $at) (local.get $n)))
  (local.set $n (i32.sub (local.get $end) (i32.const 4)))
  (if (i32.le_s (local.get $at) (local.get $n))
    (then (loop $word
      (i32.store (local.get $at) (local.get $x))
      (br_if $word (i32.le_s (local.tee $at (i32.add (local.get $at) (i32.const 4))) (local.get $n))))))
  (loop $byte
    (if (i32.lt_s (local.get $at) (local.get $end))
      (then
        (i32.store8 (local.get $at) (local.get $x))
        (local.set $at (i32.add (local.get $at) (i32.const 1)))
        (br $byte)))))

(func $memory.copy (param $to i32) (param $from i32) (param $n i32) (local $end i32)
  (call $check (local.get $to) (local.get $n))
  (call $check (local.get $from) (local.get $n))
  (if (i32.lt_u (i32.sub (local.get $to) (local.get $from)) (local.get $n))
    (then
      (loop $backwards
        (local.set $n (i32.sub (local.get $n) (i32.const 1)))
        (i32.store8 (i32.add (local.get $to) (local.get $n)) (i32.load8_u (i32.add (local.get $from) (local.get $n))))
        (br_if $backwards (local.get $n)))
      (return)))
  (local.set $end (i32.add (local.get $to) (local.get $n)))
  (local.set $n (i32.sub (local.get $end) (i32.const 4)))
  (if (i32.le_s (local.get $to) (local.get $n))
    (then (loop $word
      (i32.store (local.get $to) (i32.load (local.get $from)))
      (local.set $from (i32.add (local.get $from) (i32.const 4)))
      (br_if $word (i32.le_s (local.tee $to (i32.add (local.get $to) (i32.const 4))) (local.get $n))))))
  (loop $byte
    (if (i32.lt_s (local.get $to) (local.get $end))
      (then
        (i32.store8 (local.get $to) (i32.load8_u (local.get $from)))
        (local.set $from (i32.add (local.get $from) (i32.const 1)))
        (local.set $to (i32.add (local.get $to) (i32.const 1)))
        (br $byte)))))

