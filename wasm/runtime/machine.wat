;; The runtime is one module, in several files. A function that is named after an instruction stands
;; for it wherever the compiler writes no code in place. An f64 is the i64 that has its bits.

(import "hamblin" "io_read" (func $io_read (param i32) (result i32)))
(import "hamblin" "io_write" (func $io_write (param $value i32) (param $address i32)))
(import "hamblin" "device_read" (func $device_read (param i32) (result i32)))

;; The processor's own division, which rounds down, and its unsigned product.
(import "machine" "floored_div" (func $floored_div (param i32 i32) (result i32)))
(import "machine" "floored_mod" (func $floored_mod (param i32 i32) (result i32)))
(import "machine" "product" (func $product (param i32 i32) (result i64)))
;; An i64 from its low and its high half, and the high half of one.
(import "machine" "join" (func $join (param i32 i32) (result i64)))
(import "machine" "high" (func $high (param i64) (result i32)))
;; The processor's own minimum and maximum, in which a NaN loses.
(import "machine" "lesser" (func $lesser (param f32 f32) (result f32)))
(import "machine" "greater" (func $greater (param f32 f32) (result f32)))
;; The pointer of a stack that has been moved to the end of memory, or else 0.
(import "machine" "stack_pointer" (func $stack_pointer (result i32)))
;; These trap, and the last ends the program with a status.
(import "machine" "domain" (func $domain))
(import "machine" "bounds" (func $bounds))
(import "machine" "overflow" (func $overflow))
(import "machine" "halt" (func $halt (param i32)))
;; The bytes and the words that hold a paged memory's chunks, by their addresses, and the list of chunks.
;; As in the processor, a store takes its value first.
(import "machine" "byte" (func $byte (param i32) (result i32)))
(import "machine" "set_byte" (func $set_byte (param i32 i32)))
(import "machine" "word" (func $word (param i32) (result i32)))
(import "machine" "set_word" (func $set_word (param i32 i32)))
(import "machine" "chunk" (func $chunk (param i32) (result i32)))
(import "machine" "set_chunk" (func $set_chunk (param i32 i32)))

;; This is the program's memory.
(memory 0)

;; A trap's report knows these by their names.
(func $unreachable (call $domain))
(func $no_such_function (call $domain))
(func $out_of_memory (call $bounds))
(func $stack_is_full (call $bounds))

