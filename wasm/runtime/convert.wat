;; Conversions. With the exponent 1085, a significand is an integer.

(func $f64.convert_i64_u (param $x i64) (result i64) (call $pack (local.get $x) (i32.const 1085) (i32.const 0)))
(func $f64.convert_i64_s (param $x i64) (result i64)
  (call $pack (call $magnitude (local.get $x)) (i32.const 1085) (call $high (local.get $x))))
(func $f64.convert_i32_u (param $x i32) (result f64) (f64.convert_i64_u (i64.extend_i32_u (local.get $x))))
(func $f64.convert_i32_s (param $x i32) (result f64) (f64.convert_i64_s (i64.extend_i32_s (local.get $x))))

;; The top 31 bits, with one for all the rest, round as the whole does.
(func $f32.convert_i64_u (param $x i64) (result f32) (local $n i32)
  (local.set $n (i32.sub (i32.const 33) (call $zeros (local.get $x))))
  (if (i32.lt_s (local.get $n) (i32.const 0)) (then (local.set $n (i32.const 0))))
  (f32.mul
    (f32.convert_i32_s (i32.wrap_i64 (call $shift_sticky (local.get $x) (local.get $n))))
    (f32.reinterpret_i32 (i32.shl (i32.add (local.get $n) (i32.const 127)) (i32.const 23)))))

(func $f32.convert_i64_s (param $x i64) (result f32)
  (f32.copysign (f32.convert_i64_u (call $magnitude (local.get $x))) (f32.reinterpret_i32 (call $high (local.get $x)))))

(func $f32.convert_i32_u (param $x i32) (result f32)
  (if (i32.ge_s (local.get $x) (i32.const 0)) (then (return (f32.convert_i32_s (local.get $x)))))
  (f32.mul (f32.convert_i32_s (i32.or (i32.shr_u (local.get $x) (i32.const 1)) (i32.and (local.get $x) (i32.const 1)))) (f32.const 2)))

(func $f64.promote_f32 (param $x i32) (result i64) (local $exponent i32) (local $fraction i32)
  (local.set $exponent (i32.shr_u (i32.shl (local.get $x) (i32.const 1)) (i32.const 24)))
  (local.set $fraction (i32.and (local.get $x) (i32.const 0x7FFFFF)))
  (if (i32.eq (local.get $exponent) (i32.const 255))
    (then (return (select (global.get $NAN) (call $with_sign (global.get $INFINITY) (local.get $x)) (local.get $fraction)))))
  (if (local.get $exponent)
    (then (local.set $fraction (i32.or (local.get $fraction) (i32.const 0x800000))))
    (else (local.set $exponent (i32.const 1))))
  (call $pack (call $join (i32.const 0) (i32.shl (local.get $fraction) (i32.const 7))) (i32.add (local.get $exponent) (i32.const 896)) (local.get $x)))

;; It rounds as `pack` does, with the point after bit 30.
(func $f32.demote_f64 (param $x i64) (result i32) (local $sign i32) (local $exponent i32) (local $kept i32)
  (local.set $sign (i32.and (call $high (local.get $x)) (global.get $SIGN)))
  (if (call $is_nan (local.get $x)) (then (return (i32.const 0x7FC00000))))
  (local.set $exponent (i32.sub (call $exponent (local.get $x)) (i32.const 896)))
  (if (i32.gt_s (local.get $exponent) (i32.const 254)) (then (return (i32.or (local.get $sign) (i32.const 0x7F800000)))))
  (if (i32.lt_s (local.get $exponent) (i32.const -30)) (then (return (local.get $sign))))
  (local.set $kept (i32.const 32))
  (if (i32.lt_s (local.get $exponent) (i32.const 1))
    (then
      (local.set $kept (i32.sub (i32.const 33) (local.get $exponent)))
      (local.set $exponent (i32.const 1))))
  (call $unpack (local.get $x)) (drop)
  (local.set $kept (i32.wrap_i64 (call $shift_sticky (local.get $kept))))
  (i32.add (local.get $kept) (i32.add (i32.and (i32.shr_u (local.get $kept) (i32.const 7)) (i32.const 1)) (i32.const 0x3F)))
  (i32.shr_u (i32.const 7))
  (i32.add (i32.shl (i32.sub (local.get $exponent) (i32.const 1)) (i32.const 23)))
  (i32.or (local.get $sign)))

;; The whole part of x, if that lies from `least` to `most`, and whether it does. If not, it gives
;; the nearer of those, and 0 for a NaN. `least` is negated, so that both are unsigned.
(func $whole (param $x i64) (param $least i64) (param $most i64) (result i64 i32) (local $n i32) (local $sign i32)
  (if (call $is_nan (local.get $x)) (then (return (i64.const 0) (i32.const 0))))
  (local.set $n (i32.sub (i32.const 1086) (call $exponent (local.get $x))))
  (if (i32.gt_s (local.get $n) (i32.const 63)) (then (return (i64.const 0) (i32.const 1))))
  (if (i32.lt_s (local.tee $sign (call $high (local.get $x))) (i32.const 0)) (then (local.set $most (local.get $least))))
  (local.set $x (i64.shr_u (i64.or (i64.shl (local.get $x) (i64.const 11)) (i64.const 0x8000000000000000)) (i64.extend_i32_u (local.get $n))))
  (local.set $n (i32.and (i32.ge_s (local.get $n) (i32.const 0)) (i64.le_u (local.get $x) (local.get $most))))
  (call $signed (select (local.get $x) (local.get $most) (local.get $n)) (local.get $sign))
  (local.get $n))

(func $to_i32 (param $x i64) (result i64 i32) (call $whole (local.get $x) (i64.const 0x80000000) (i64.const 0x7FFFFFFF)))
(func $to_u32 (param $x i64) (result i64 i32) (call $whole (local.get $x) (i64.const 0) (i64.const 0xFFFFFFFF)))
(func $to_i64 (param $x i64) (result i64 i32) (call $whole (local.get $x) (i64.const 0x8000000000000000) (i64.const 0x7FFFFFFFFFFFFFFF)))
(func $to_u64 (param $x i64) (result i64 i32) (call $whole (local.get $x) (i64.const 0) (i64.const -1)))

(func $must_fit (param $fits i32) (if (i32.eqz (local.get $fits)) (then (call $overflow))))

(func $i32.trunc_f64_s (param $x i64) (result i32) (call $must_fit (call $to_i32 (local.get $x))) (i32.wrap_i64))
(func $i32.trunc_f64_u (param $x i64) (result i32) (call $must_fit (call $to_u32 (local.get $x))) (i32.wrap_i64))
(func $i64.trunc_f64_s (param $x i64) (result i64) (call $must_fit (call $to_i64 (local.get $x))))
(func $i64.trunc_f64_u (param $x i64) (result i64) (call $must_fit (call $to_u64 (local.get $x))))
(func $i32.trunc_sat_f64_s (param $x i64) (result i32) (drop (call $to_i32 (local.get $x))) (i32.wrap_i64))
(func $i32.trunc_sat_f64_u (param $x i64) (result i32) (drop (call $to_u32 (local.get $x))) (i32.wrap_i64))
(func $i64.trunc_sat_f64_s (param $x i64) (result i64) (drop (call $to_i64 (local.get $x))))
(func $i64.trunc_sat_f64_u (param $x i64) (result i64) (drop (call $to_u64 (local.get $x))))

(func $i64.trunc_f32_s (param $x f32) (result i64) (i64.trunc_f64_s (f64.promote_f32 (local.get $x))))
(func $i64.trunc_f32_u (param $x f32) (result i64) (i64.trunc_f64_u (f64.promote_f32 (local.get $x))))
(func $i64.trunc_sat_f32_s (param $x f32) (result i64) (i64.trunc_sat_f64_s (f64.promote_f32 (local.get $x))))
(func $i64.trunc_sat_f32_u (param $x f32) (result i64) (i64.trunc_sat_f64_u (f64.promote_f32 (local.get $x))))

;; These three need no f64.
(func $i32.trunc_sat_f32_s (param $x f32) (result i32)
  (if (f32.lt (f32.abs (local.get $x)) (f32.const 0x1p31)) (then (return (i32.trunc_f32_s (local.get $x)))))
  (if (f32.ne (local.get $x) (local.get $x)) (then (return (i32.const 0))))
  (i32.xor (i32.shr_s (i32.reinterpret_f32 (local.get $x)) (i32.const 31)) (i32.const 0x7FFFFFFF)))

(func $i32.trunc_sat_f32_u (param $x f32) (result i32)
  (if (f32.ge (local.get $x) (f32.const 0x1p32)) (then (return (i32.const -1))))
  (if (f32.ge (local.get $x) (f32.const 0x1p31))
    (then (return (i32.trunc_f32_s (f32.sub (local.get $x) (f32.const 0x1p32))))))
  (i32.trunc_f32_s (call $greater (local.get $x) (f32.const 0))))

(func $i32.trunc_f32_u (param $x f32) (result i32)
  (call $must_fit (i32.and (f32.gt (local.get $x) (f32.const -1)) (f32.lt (local.get $x) (f32.const 0x1p32))))
  (i32.trunc_sat_f32_u (local.get $x)))

