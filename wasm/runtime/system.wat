;; Time, and the part of WASI that a console and a clock can serve. Files 0 to 2 are the console.

(global $CONSOLE i32 (i32.const -4))
(global $CYCLES i32 (i32.const -16))
(global $CLOCK_HZ i32 (i32.const -7))
(global $MICROSECOND i32 (i32.const -8))
(global $BAD_FILE i32 (i32.const 8))
(global $INVALID i32 (i32.const 28))
(global $CANNOT_SEEK i32 (i32.const 70))

;; The counter wraps, so a time may lie at most 2^31 cycles ahead.
(func $wait_until (param $time i32)
  (loop $turn (br_if $turn (i32.lt_s (i32.sub (call $io_read (global.get $CYCLES)) (local.get $time)) (i32.const 0)))))

;; Waits for n units, of which so many make a second. A microsecond has 16 bits after its point.
(func $wait (param $n i32) (param $second i32) (param $microseconds i32) (local $start i32)
  (local.set $start (call $io_read (global.get $CYCLES)))
  (loop $turn
    (if (i32.ge_u (local.get $n) (local.get $second))
      (then
        (call $wait_until (local.tee $start (i32.add (local.get $start) (call $device_read (global.get $CLOCK_HZ)))))
        (local.set $n (i32.sub (local.get $n) (local.get $second)))
        (br $turn))))
  (call $product (i32.mul (local.get $n) (local.get $microseconds)) (call $device_read (global.get $MICROSECOND)))
  (call $wait_until (i32.add (i32.wrap_i64 (i64.shr_u (i64.const 16))) (local.get $start))))

(func $hamblin.wait_ms (param $n i32) (call $wait (local.get $n) (i32.const 1000) (i32.const 1000)))
(func $hamblin.wait_us (param $n i32) (call $wait (local.get $n) (i32.const 1000000) (i32.const 1)))

(func $wasi.proc_exit (param $status i32) (call $halt (local.get $status)))

(func $is_no_file (param $file i32) (result i32) (i32.gt_u (local.get $file) (i32.const 2)))

;; Each of `count` pieces is an address and a length.
(func $wasi.fd_write (param $file i32) (param $pieces i32) (param $count i32) (param $written i32) (result i32)
  (local $at i32) (local $end i32) (local $total i32)
  (if (i32.gt_u (i32.sub (local.get $file) (i32.const 1)) (i32.const 1)) (then (return (global.get $BAD_FILE))))
  (loop $turn
    (if (i32.ne (local.get $at) (local.get $end))
      (then
        (call $io_write (i32.load8_u (local.get $at)) (global.get $CONSOLE))
        (local.set $at (i32.add (local.get $at) (i32.const 1)))
        (br $turn)))
    (if (local.get $count)
      (then
        (local.set $end (i32.add (local.tee $at (i32.load (local.get $pieces))) (i32.load offset=4 (local.get $pieces))))
        (local.set $total (i32.add (local.get $total) (i32.sub (local.get $end) (local.get $at))))
        (local.set $pieces (i32.add (local.get $pieces) (i32.const 8)))
        (local.set $count (i32.sub (local.get $count) (i32.const 1)))
        (br $turn))))
  (i32.store (local.get $written) (local.get $total))
  (i32.const 0))

;; As on a terminal, a read ends with its line.
(func $wasi.fd_read (param $file i32) (param $pieces i32) (param $count i32) (param $read i32) (result i32)
  (local $at i32) (local $end i32) (local $total i32) (local $byte i32)
  (if (local.get $file) (then (return (global.get $BAD_FILE))))
  (block $done (loop $turn
    (if (i32.ne (local.get $at) (local.get $end))
      (then
        (br_if $done (i32.lt_s (local.tee $byte (call $io_read (global.get $CONSOLE))) (i32.const 0)))
        (i32.store8 (local.get $at) (local.get $byte))
        (local.set $at (i32.add (local.get $at) (i32.const 1)))
        (local.set $total (i32.add (local.get $total) (i32.const 1)))
        (br_if $done (i32.eq (local.get $byte) (i32.const 10)))
        (br $turn)))
    (br_if $done (i32.eqz (local.get $count)))
    (local.set $end (i32.add (local.tee $at (i32.load (local.get $pieces))) (i32.load offset=4 (local.get $pieces))))
    (local.set $pieces (i32.add (local.get $pieces) (i32.const 8)))
    (local.set $count (i32.sub (local.get $count) (i32.const 1)))
    (br $turn)))
  (i32.store (local.get $read) (local.get $total))
  (i32.const 0))

;; A character device that can be read and written, which the C library takes for a terminal.
(func $wasi.fd_fdstat_get (param $file i32) (param $at i32) (result i32)
  (if (call $is_no_file (local.get $file)) (then (return (global.get $BAD_FILE))))
  (i64.store (local.get $at) (i64.const 2))
  (i64.store offset=8 (local.get $at) (i64.const 0x42))
  (i64.store offset=16 (local.get $at) (i64.const 0))
  (i32.const 0))

(func $wasi.fd_close (param $file i32) (result i32) (select (global.get $BAD_FILE) (i32.const 0) (call $is_no_file (local.get $file))))
(func $wasi.fd_seek (param $file i32) (param i64 i32 i32) (result i32)
  (select (global.get $BAD_FILE) (global.get $CANNOT_SEEK) (call $is_no_file (local.get $file))))
(func $wasi.fd_prestat_get (param i32 i32) (result i32) (global.get $BAD_FILE))
(func $wasi.fd_prestat_dir_name (param i32 i32 i32) (result i32) (global.get $BAD_FILE))
(func $wasi.sched_yield (result i32) (i32.const 0))

;; There is no environment, and the one argument is the program's name, which is empty.
(func $sizes (param $count i32) (param $bytes i32) (param $n i32) (result i32)
  (i32.store (local.get $count) (local.get $n))
  (i32.store (local.get $bytes) (local.get $n))
  (i32.const 0))

(func $wasi.environ_sizes_get (param i32 i32) (result i32) (call $sizes (local.get 0) (local.get 1) (i32.const 0)))
(func $wasi.environ_get (param i32 i32) (result i32) (i32.const 0))
(func $wasi.args_sizes_get (param i32 i32) (result i32) (call $sizes (local.get 0) (local.get 1) (i32.const 1)))
(func $wasi.args_get (param $list i32) (param $text i32) (result i32)
  (i32.store (local.get $list) (local.get $text))
  (i32.store8 (local.get $text) (i32.const 0))
  (i32.const 0))

;; The cycles up to the last look at the clock. The counter must not wrap twice between two looks.
(global $elapsed (mut i64) (i64.const 0))

(func $nanoseconds (param $cycles i64) (result i64) (local $hz i64)
  (call $divide (local.get $cycles) (local.tee $hz (i64.extend_i32_u (call $device_read (global.get $CLOCK_HZ)))))
  (local.set $cycles)
  (i64.mul (i64.const 1_000_000_000))
  (i64.add (i64.div_u (i64.mul (local.get $cycles) (i64.const 1_000_000_000)) (local.get $hz))))

;; Each of the four clocks counts from the program's start.
(func $wasi.clock_time_get (param $clock i32) (param i64) (param $at i32) (result i32)
  (if (i32.gt_u (local.get $clock) (i32.const 3)) (then (return (global.get $INVALID))))
  (global.set $elapsed (i64.add (global.get $elapsed)
    (i64.extend_i32_u (i32.sub (call $io_read (global.get $CYCLES)) (i32.wrap_i64 (global.get $elapsed))))))
  (i64.store (local.get $at) (call $nanoseconds (global.get $elapsed)))
  (i32.const 0))

(func $wasi.clock_res_get (param $clock i32) (param $at i32) (result i32)
  (if (i32.gt_u (local.get $clock) (i32.const 3)) (then (return (global.get $INVALID))))
  (i64.store (local.get $at) (call $nanoseconds (i64.const 1)))
  (i32.const 0))
