;; IEEE 754 binary64, rounded to nearest. Every NaN that arithmetic gives is the same one.
;;
;; A number at work is a sign, which is the top bit of an i32, a biased exponent and a significand.
;; That has its point after bit 62, and its lowest bit is set if anything has been lost below it.

(global $NAN i64 (i64.const 0x7FF8000000000000))
(global $INFINITY i64 (i64.const 0x7FF0000000000000))
(global $SIGN i32 (i32.const 0x80000000))

(func $exponent (param $x i64) (result i32)
  (i32.shr_u (i32.shl (call $high (local.get $x)) (i32.const 1)) (i32.const 21)))

(func $abs (param $x i64) (result i64) (i64.reinterpret_f64 (f64.abs (f64.reinterpret_i64 (local.get $x)))))

(func $is_nan (param $x i64) (result i32) (i64.gt_u (call $abs (local.get $x)) (global.get $INFINITY)))

(func $is_zero (param $low i32) (param $high i32) (result i32)
  (i32.eqz (i32.or (i32.shl (local.get $high) (i32.const 1)) (local.get $low))))

;; Sets the sign bit of x if that of `sign` is set.
(func $with_sign (param $x i64) (param $sign i32) (result i64)
  (call $join (i32.wrap_i64 (local.get $x)) (i32.or (call $high (local.get $x)) (i32.and (local.get $sign) (global.get $SIGN)))))

;; Shifts to the right, and keeps in the lowest bit whether anything was lost.
(func $shift_sticky (param $x i64) (param $n i32) (result i64)
  (if (i32.eqz (local.get $n)) (then (return (local.get $x))))
  (if (i32.gt_s (local.get $n) (i32.const 63)) (then (return (i64.extend_i32_u (i64.ne (local.get $x) (i64.const 0))))))
  (i64.or
    (i64.shr_u (local.get $x) (i64.extend_i32_u (local.get $n)))
    (i64.extend_i32_u (i64.ne (i64.shl (local.get $x) (i64.extend_i32_u (i32.sub (i32.const 64) (local.get $n)))) (i64.const 0)))))

;; The significand, with bit 62 set, and the exponent of a finite number that is not zero.
(func $unpack (param $x i64) (result i64 i32) (local $n i32)
  (local.set $n (call $exponent (local.get $x)))
  (local.set $x (i64.shl (i64.and (local.get $x) (i64.const 0xFFFFFFFFFFFFF)) (i64.const 10)))
  (if (local.get $n) (then (return (i64.or (local.get $x) (i64.const 0x4000000000000000)) (local.get $n))))
  (local.set $n (i32.sub (call $zeros (local.get $x)) (i32.const 1)))
  (i64.shl (local.get $x) (i64.extend_i32_u (local.get $n)))
  (i32.sub (i32.const 1) (local.get $n)))

;; Normalises and rounds.
(func $pack (param $x i64) (param $exponent i32) (param $sign i32) (result i64) (local $n i32)
  (if (i64.eqz (local.get $x)) (then (return (call $with_sign (i64.const 0) (local.get $sign)))))
  (if (i64.lt_s (local.get $x) (i64.const 0))
    (then
      (local.set $x (i64.or (i64.shr_u (local.get $x) (i64.const 1)) (i64.and (local.get $x) (i64.const 1))))
      (local.set $exponent (i32.add (local.get $exponent) (i32.const 1))))
    (else (if (i32.eqz (i32.shr_u (call $high (local.get $x)) (i32.const 30)))
      (then
        (local.set $n (i32.sub (call $zeros (local.get $x)) (i32.const 1)))
        (local.set $x (i64.shl (local.get $x) (i64.extend_i32_u (local.get $n))))
        (local.set $exponent (i32.sub (local.get $exponent) (local.get $n)))))))
  (if (i32.gt_s (local.get $exponent) (i32.const 2046)) (then (return (call $with_sign (global.get $INFINITY) (local.get $sign)))))
  (if (i32.lt_s (local.get $exponent) (i32.const 1))
    (then
      (local.set $x (call $shift_sticky (local.get $x) (i32.sub (i32.const 1) (local.get $exponent))))
      (local.set $exponent (i32.const 1))))
  ;; A tie goes up only from an odd number. The leading bit, and any carry, add to the exponent.
  (local.set $n (i32.add (i32.and (i32.shr_u (i32.wrap_i64 (local.get $x)) (i32.const 10)) (i32.const 1)) (i32.const 0x1FF)))
  (i64.shr_u (i64.add (local.get $x) (i64.extend_i32_u (local.get $n))) (i64.const 10))
  (local.set $x)
  (call $join (i32.wrap_i64 (local.get $x))
    (i32.or
      (i32.add (call $high (local.get $x)) (i32.shl (i32.sub (local.get $exponent) (i32.const 1)) (i32.const 20)))
      (i32.and (local.get $sign) (global.get $SIGN)))))

(func $f64.add (param $a i64) (param $b i64) (result i64)
  (local $sign i32) (local $subtracts i32) (local $exponent i32) (local $other i32)
  (if (i64.lt_u (call $abs (local.get $a)) (call $abs (local.get $b)))
    (then (local.get $a) (local.set $a (local.get $b)) (local.set $b)))
  (local.set $sign (call $high (local.get $a)))
  (local.set $subtracts (i32.shr_u (i32.xor (local.get $sign) (call $high (local.get $b))) (i32.const 31)))
  (if (i32.eq (call $exponent (local.get $a)) (i32.const 2047))
    (then (return (select (global.get $NAN) (local.get $a)
      (i32.or (call $is_nan (local.get $a)) (i32.and (local.get $subtracts) (i32.eq (call $exponent (local.get $b)) (i32.const 2047))))))))
  (if (call $is_zero (i32.wrap_i64 (local.get $b)) (call $high (local.get $b)))
    (then (return (select (i64.and (local.get $a) (local.get $b)) (local.get $a) (call $is_zero (i32.wrap_i64 (local.get $a)) (local.get $sign))))))
  (call $unpack (local.get $a)) (local.set $exponent) (local.set $a)
  (call $unpack (local.get $b)) (local.set $other)
  (local.set $b (call $shift_sticky (i32.sub (local.get $exponent) (local.get $other))))
  (if (local.get $subtracts)
    (then
      (local.set $a (i64.sub (local.get $a) (local.get $b)))
      (if (i64.eqz (local.get $a)) (then (return (i64.const 0)))))
    (else (local.set $a (i64.add (local.get $a) (local.get $b)))))
  (call $pack (local.get $a) (local.get $exponent) (local.get $sign)))

(func $f64.sub (param $a f64) (param $b f64) (result f64) (f64.add (local.get $a) (f64.neg (local.get $b))))

;; 0 for a zero, 1 for an ordinary number, 2 for an infinity and 8 for a NaN.
(func $kind (param $x i64) (result i32)
  (if (i32.ne (call $exponent (local.get $x)) (i32.const 2047))
    (then (return (i32.eqz (call $is_zero (i32.wrap_i64 (local.get $x)) (call $high (local.get $x)))))))
  (select (i32.const 8) (i32.const 2) (call $is_nan (local.get $x))))

;; The product of two numbers of these kinds, of which one is not ordinary. Their sum tells it.
(func $extreme (param $sum i32) (param $sign i32) (result i64)
  (if (i32.or (i32.eq (local.get $sum) (i32.const 2)) (i32.gt_s (local.get $sum) (i32.const 4))) (then (return (global.get $NAN))))
  (call $with_sign (select (global.get $INFINITY) (i64.const 0) (i32.gt_s (local.get $sum) (i32.const 2))) (local.get $sign)))

(func $f64.mul (param $a i64) (param $b i64) (result i64)
  (local $sign i32) (local $exponent i32) (local $other i32) (local $low i64) (local $middle i64)
  (local.set $sign (i32.xor (call $high (local.get $a)) (call $high (local.get $b))))
  (if (i32.ne (i32.mul (local.tee $exponent (call $kind (local.get $a))) (local.tee $other (call $kind (local.get $b)))) (i32.const 1))
    (then (return (call $extreme (i32.add (local.get $exponent) (local.get $other)) (local.get $sign)))))
  (call $unpack (local.get $a)) (local.set $exponent) (local.set $a)
  (call $unpack (local.get $b)) (local.set $other) (local.set $b)
  ;; Both are below 2^63, so the middle of the product cannot carry out.
  (local.set $low (call $product (i32.wrap_i64 (local.get $a)) (i32.wrap_i64 (local.get $b))))
  (local.set $middle (i64.add
    (i64.add (call $product (i32.wrap_i64 (local.get $a)) (call $high (local.get $b))) (i64.shr_u (local.get $low) (i64.const 32)))
    (call $product (call $high (local.get $a)) (i32.wrap_i64 (local.get $b)))))
  (call $pack
    (i64.or
      (i64.shl
        (i64.add (call $product (call $high (local.get $a)) (call $high (local.get $b))) (i64.shr_u (local.get $middle) (i64.const 32)))
        (i64.const 2))
      (i64.extend_i32_u (i32.ne (i32.or (i32.wrap_i64 (local.get $middle)) (i32.wrap_i64 (local.get $low))) (i32.const 0))))
    (i32.sub (i32.add (local.get $exponent) (local.get $other)) (i32.const 1023))
    (local.get $sign)))

;; Five turns give 12 bits each. A turn's guess is never too large, and leaves less than twice the divisor.
(func $f64.div (param $a i64) (param $b i64) (result i64)
  (local $sign i32) (local $exponent i32) (local $other i32) (local $top i32) (local $turns i32)
  (local $quotient i64) (local $digit i64)
  (local.set $sign (i32.xor (call $high (local.get $a)) (call $high (local.get $b))))
  (if (i32.ne (i32.mul (local.tee $exponent (call $kind (local.get $a))) (local.tee $other (call $kind (local.get $b)))) (i32.const 1))
    ;; The reciprocal of a zero is an infinity, and the other way round.
    (then (return (call $extreme (i32.add (local.get $exponent) (i32.and (i32.sub (i32.const 2) (local.get $other)) (i32.const 15))) (local.get $sign)))))
  (call $unpack (local.get $a)) (local.set $exponent) (local.set $a (i64.shr_u (i64.const 10)))
  (call $unpack (local.get $b)) (local.set $other) (local.set $b (i64.shr_u (i64.const 10)))
  (local.set $top (i32.add (i32.shr_u (call $high (local.get $b)) (i32.const 6)) (i32.const 1)))
  (local.set $turns (i32.const 5))
  (loop $turn
    (local.set $digit (i64.extend_i32_u (call $floored_div (i32.wrap_i64 (i64.shr_u (local.get $a) (i64.const 26))) (local.get $top))))
    (local.set $quotient (i64.add (i64.shl (local.get $quotient) (i64.const 12)) (local.get $digit)))
    (local.set $a (i64.sub (i64.shl (local.get $a) (i64.const 12)) (i64.mul (local.get $digit) (local.get $b))))
    (br_if $turn (local.tee $turns (i32.sub (local.get $turns) (i32.const 1)))))
  (if (i64.ge_u (local.get $a) (local.get $b))
    (then
      (local.set $quotient (i64.add (local.get $quotient) (i64.const 1)))
      (local.set $a (i64.sub (local.get $a) (local.get $b)))))
  (call $pack
    (i64.or (i64.shl (local.get $quotient) (i64.const 2)) (i64.extend_i32_u (i64.ne (local.get $a) (i64.const 0))))
    (i32.add (i32.sub (local.get $exponent) (local.get $other)) (i32.const 1023))
    (local.get $sign)))

;; One bit of the root in each of 55 turns.
(func $f64.sqrt (param $x i64) (result i64)
  (local $exponent i32) (local $turns i32) (local $root i64) (local $left i64)
  (if (i32.eqz (local.tee $exponent (call $kind (local.get $x)))) (then (return (local.get $x))))
  (if (i64.gt_u (local.get $x) (global.get $INFINITY)) (then (return (global.get $NAN))))
  (if (i32.eq (local.get $exponent) (i32.const 2)) (then (return (local.get $x))))
  (call $unpack (local.get $x)) (local.set $exponent) (local.set $x)
  (if (i32.eqz (i32.and (local.get $exponent) (i32.const 1))) (then (local.set $x (i64.shl (local.get $x) (i64.const 1)))))
  (local.set $turns (i32.const 55))
  ;; `root` holds twice the root so far.
  (loop $turn
    (local.set $left (i64.or (i64.shl (local.get $left) (i64.const 2)) (i64.shr_u (local.get $x) (i64.const 62))))
    (local.set $x (i64.shl (local.get $x) (i64.const 2)))
    (local.set $root (i64.shl (local.get $root) (i64.const 1)))
    (if (i64.gt_u (local.get $left) (local.get $root))
      (then
        (local.set $left (i64.sub (local.get $left) (i64.or (local.get $root) (i64.const 1))))
        (local.set $root (i64.or (local.get $root) (i64.const 2)))))
    (br_if $turn (local.tee $turns (i32.sub (local.get $turns) (i32.const 1)))))
  (call $pack
    (i64.or (i64.shl (local.get $root) (i64.const 7)) (i64.extend_i32_u (i64.ne (local.get $left) (i64.const 0))))
    (i32.shr_s (i32.add (local.get $exponent) (i32.const 1023)) (i32.const 1))
    (i32.const 0)))

;; -1, 0 or 1 as a is less than b, equal or greater, and 2 if either is a NaN.
(func $compare (param $a i64) (param $b i64) (result i32)
  (if (i32.or (call $is_nan (local.get $a)) (call $is_nan (local.get $b))) (then (return (i32.const 2))))
  (local.set $a (call $signed (call $abs (local.get $a)) (call $high (local.get $a))))
  (local.set $b (call $signed (call $abs (local.get $b)) (call $high (local.get $b))))
  (if (i64.lt_s (local.get $a) (local.get $b)) (then (return (i32.const -1))))
  (i64.ne (local.get $a) (local.get $b)))

(func $f64.eq (param $a i64) (param $b i64) (result i32) (i32.eqz (call $compare (local.get $a) (local.get $b))))
(func $f64.ne (param $a i64) (param $b i64) (result i32) (i32.ne (call $compare (local.get $a) (local.get $b)) (i32.const 0)))
(func $f64.lt (param $a i64) (param $b i64) (result i32) (i32.lt_s (call $compare (local.get $a) (local.get $b)) (i32.const 0)))
(func $f64.le (param $a i64) (param $b i64) (result i32) (i32.le_s (call $compare (local.get $a) (local.get $b)) (i32.const 0)))
(func $f64.gt (param $a i64) (param $b i64) (result i32) (i32.lt_s (call $compare (local.get $b) (local.get $a)) (i32.const 0)))
(func $f64.ge (param $a i64) (param $b i64) (result i32) (i32.le_s (call $compare (local.get $b) (local.get $a)) (i32.const 0)))

;; Of two zeros, the lesser has either's sign bit, and the greater both's.
(func $f64.min (param $a i64) (param $b i64) (result i64) (local $order i32)
  (if (i32.eqz (local.tee $order (call $compare (local.get $a) (local.get $b)))) (then (return (i64.or (local.get $a) (local.get $b)))))
  (select (global.get $NAN) (select (local.get $a) (local.get $b) (i32.lt_s (local.get $order) (i32.const 0)))
    (i32.eq (local.get $order) (i32.const 2))))

(func $f64.max (param $a f64) (param $b f64) (result f64) (f64.neg (f64.min (f64.neg (local.get $a)) (f64.neg (local.get $b)))))

(func $f64.copysign (param $x i64) (param $sign i64) (result i64)
  (call $with_sign (call $abs (local.get $x)) (call $high (local.get $sign))))

(func $f64.trunc (param $x i64) (result i64) (local $n i32)
  (local.set $n (i32.sub (call $exponent (local.get $x)) (i32.const 1023)))
  (if (i32.lt_s (local.get $n) (i32.const 0)) (then (return (call $with_sign (i64.const 0) (call $high (local.get $x))))))
  (if (i32.gt_s (local.get $n) (i32.const 51)) (then (return (select (global.get $NAN) (local.get $x) (call $is_nan (local.get $x))))))
  (i64.and (local.get $x) (i64.shr_s (i64.const 0xFFF0000000000000) (i64.extend_i32_u (local.get $n)))))

(func $f64.floor (param $x f64) (result f64) (local $whole f64)
  (local.tee $whole (f64.trunc (local.get $x)))
  (br_if 0 (f64.le (local.get $whole) (local.get $x)))
  (f64.add (f64.const -1)))

(func $f64.ceil (param $x f64) (result f64) (f64.neg (f64.floor (f64.neg (local.get $x)))))

(func $f64.nearest (param $x f64) (result f64)
  (if (result f64) (f64.lt (f64.abs (local.get $x)) (f64.const 0x1p52))
    (then (f64.copysign (f64.sub (f64.add (f64.abs (local.get $x)) (f64.const 0x1p52)) (f64.const 0x1p52)) (local.get $x)))
    (else (f64.trunc (local.get $x)))))

