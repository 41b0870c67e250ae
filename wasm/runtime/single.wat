;; What the floating-point unit lacks of f32. From 2^23 up every number is whole, and adding 0 quiets a NaN.

(func $f32.copysign (param $x i32) (param $sign i32) (result i32)
  (i32.xor (local.get $x) (i32.and (i32.xor (local.get $x) (local.get $sign)) (i32.const 0x80000000))))

(func $f32.min (param $x f32) (param $y f32) (result f32)
  (select (call $lesser (local.get $x) (local.get $y)) (f32.const nan) (call $are_numbers (local.get $x) (local.get $y))))

(func $f32.max (param $x f32) (param $y f32) (result f32)
  (select (call $greater (local.get $x) (local.get $y)) (f32.const nan) (call $are_numbers (local.get $x) (local.get $y))))

(func $are_numbers (param $x f32) (param $y f32) (result i32)
  (i32.and (f32.eq (local.get $x) (local.get $x)) (f32.eq (local.get $y) (local.get $y))))

(func $f32.trunc (param $x f32) (result f32)
  (if (result f32) (f32.lt (f32.abs (local.get $x)) (f32.const 0x1p23))
    (then (f32.copysign (f32.convert_i32_s (i32.trunc_f32_s (local.get $x))) (local.get $x)))
    (else (f32.add (local.get $x) (f32.const 0)))))

(func $f32.nearest (param $x f32) (result f32)
  (if (result f32) (f32.lt (f32.abs (local.get $x)) (f32.const 0x1p23))
    (then (f32.copysign (f32.sub (f32.add (f32.abs (local.get $x)) (f32.const 0x1p23)) (f32.const 0x1p23)) (local.get $x)))
    (else (f32.add (local.get $x) (f32.const 0)))))

(func $f32.floor (param $x f32) (result f32) (local $whole f32)
  (local.tee $whole (f32.trunc (local.get $x)))
  (br_if 0 (f32.le (local.get $whole) (local.get $x)))
  (f32.sub (f32.const 1)))

(func $f32.ceil (param $x f32) (result f32) (local $whole f32)
  (local.tee $whole (f32.trunc (local.get $x)))
  (br_if 0 (f32.ge (local.get $whole) (local.get $x)))
  (f32.add (f32.const 1)))

