;; Division, shifts and the counting of bits.

(func $i32.clz (param $x i32) (result i32)
  (local.set $x (i32.or (local.get $x) (i32.shr_u (local.get $x) (i32.const 1))))
  (local.set $x (i32.or (local.get $x) (i32.shr_u (local.get $x) (i32.const 2))))
  (local.set $x (i32.or (local.get $x) (i32.shr_u (local.get $x) (i32.const 4))))
  (local.set $x (i32.or (local.get $x) (i32.shr_u (local.get $x) (i32.const 8))))
  (i32.popcnt (i32.xor (i32.or (local.get $x) (i32.shr_u (local.get $x) (i32.const 16))) (i32.const -1))))

(func $i32.ctz (param $x i32) (result i32)
  (i32.popcnt (i32.and (i32.xor (local.get $x) (i32.const -1)) (i32.sub (local.get $x) (i32.const 1)))))

(func $i32.rotl (param $x i32) (param $n i32) (result i32)
  (i32.or (i32.shl (local.get $x) (local.get $n)) (i32.shr_u (local.get $x) (i32.sub (i32.const 0) (local.get $n)))))

(func $i32.rotr (param $x i32) (param $n i32) (result i32)
  (i32.or (i32.shr_u (local.get $x) (local.get $n)) (i32.shl (local.get $x) (i32.sub (i32.const 0) (local.get $n)))))

;; A floored quotient is one too small if the signs differ and something is left.
(func $i32.div_s (param $a i32) (param $b i32) (result i32) (local $q i32)
  (local.tee $q (call $floored_div (local.get $a) (local.get $b)))
  (br_if 0 (i32.ge_s (local.get $q) (i32.const 0)))
  (i32.add (i32.ne (i32.mul (local.get $q) (local.get $b)) (local.get $a))))

(func $i32.rem_s (param $a i32) (param $b i32) (result i32) (local $r i32)
  (local.tee $r (call $floored_mod (local.get $a) (local.get $b)))
  (br_if 0 (i32.ge_s (i32.xor (local.get $a) (local.get $b)) (i32.const 0)))
  (br_if 0 (i32.eqz (local.get $r)))
  (i32.sub (local.get $b)))

;; Half of the dividend has no sign, and twice its quotient is at most one too small.
(func $i32.div_u (param $a i32) (param $b i32) (result i32) (local $q i32)
  (if (i32.ge_s (i32.or (local.get $a) (local.get $b)) (i32.const 0))
    (then (return (call $floored_div (local.get $a) (local.get $b)))))
  (if (i32.ge_s (local.get $b) (i32.const 0))
    (then (local.set $q (i32.shl (call $floored_div (i32.shr_u (local.get $a) (i32.const 1)) (local.get $b)) (i32.const 1)))))
  (i32.add (local.get $q) (i32.ge_u (i32.sub (local.get $a) (i32.mul (local.get $q) (local.get $b))) (local.get $b))))

(func $i32.rem_u (param $a i32) (param $b i32) (result i32)
  (if (i32.ge_s (i32.or (local.get $a) (local.get $b)) (i32.const 0))
    (then (return (call $floored_mod (local.get $a) (local.get $b)))))
  (i32.sub (local.get $a) (i32.mul (i32.div_u (local.get $a) (local.get $b)) (local.get $b))))

;; The functions on an i64 may take it as its two halves.

(func $i64.clz (param $low i32) (param $high i32) (result i64)
  (i64.extend_i32_u
    (if (result i32) (local.get $high)
      (then (i32.clz (local.get $high)))
      (else (i32.add (i32.clz (local.get $low)) (i32.const 32))))))

(func $i64.ctz (param $low i32) (param $high i32) (result i64)
  (i64.extend_i32_u
    (if (result i32) (local.get $low)
      (then (i32.ctz (local.get $low)))
      (else (i32.add (i32.ctz (local.get $high)) (i32.const 32))))))

(func $i64.popcnt (param $low i32) (param $high i32) (result i64)
  (i64.extend_i32_u (i32.add (i32.popcnt (local.get $low)) (i32.popcnt (local.get $high)))))

;; The bits that cross to the other half move by 1 and then by 31 - n, which is right for n = 0 too.
(func $i64.shl (param $low i32) (param $high i32) (param $n i32) (param i32) (result i64)
  (if (i32.and (local.get $n) (i32.const 32))
    (then (return (call $join (i32.const 0) (i32.shl (local.get $low) (local.get $n))))))
  (call $join
    (i32.shl (local.get $low) (local.get $n))
    (i32.or (i32.shl (local.get $high) (local.get $n))
      (i32.shr_u (i32.shr_u (local.get $low) (i32.const 1)) (i32.xor (local.get $n) (i32.const 31))))))

(func $i64.shr_u (param $low i32) (param $high i32) (param $n i32) (param i32) (result i64)
  (if (i32.and (local.get $n) (i32.const 32))
    (then (return (i64.extend_i32_u (i32.shr_u (local.get $high) (local.get $n))))))
  (call $join
    (i32.or (i32.shr_u (local.get $low) (local.get $n))
      (i32.shl (i32.shl (local.get $high) (i32.const 1)) (i32.xor (local.get $n) (i32.const 31))))
    (i32.shr_u (local.get $high) (local.get $n))))

(func $i64.shr_s (param $low i32) (param $high i32) (param $n i32) (param i32) (result i64)
  (if (i32.and (local.get $n) (i32.const 32))
    (then (return (i64.extend_i32_s (i32.shr_s (local.get $high) (local.get $n))))))
  (call $join
    (i32.or (i32.shr_u (local.get $low) (local.get $n))
      (i32.shl (i32.shl (local.get $high) (i32.const 1)) (i32.xor (local.get $n) (i32.const 31))))
    (i32.shr_s (local.get $high) (local.get $n))))

(func $i64.rotl (param $x i64) (param $n i64) (result i64)
  (i64.or (i64.shl (local.get $x) (local.get $n)) (i64.shr_u (local.get $x) (i64.sub (i64.const 0) (local.get $n)))))

(func $i64.rotr (param $x i64) (param $n i64) (result i64)
  (i64.rotl (local.get $x) (i64.sub (i64.const 0) (local.get $n))))

(func $zeros (param $x i64) (result i32) (i32.wrap_i64 (i64.clz (local.get $x))))

;; The quotient and the remainder. Each turn divides the top 31 bits of what is left by a little
;; more than the top 15 of the divisor, which gives about 14 bits and never too much.
(func $divide (param $left i64) (param $divisor i64) (result i64 i64)
  (local $quotient i64) (local $part i64) (local $places i32) (local $top i32) (local $n i32)
  (if (i32.eqz (call $high (i64.or (local.get $left) (local.get $divisor))))
    (then
      (local.set $part (i64.extend_i32_u (i32.div_u (i32.wrap_i64 (local.get $left)) (i32.wrap_i64 (local.get $divisor)))))
      (return (local.get $part) (i64.sub (local.get $left) (i64.mul (local.get $part) (local.get $divisor))))))
  (if (i64.eqz (local.get $divisor)) (then (drop (call $floored_div (i32.const 1) (i32.wrap_i64 (local.get $divisor))))))
  (local.set $places (call $zeros (local.get $divisor)))
  (local.set $top (call $high (i64.shl (local.get $divisor) (i64.extend_i32_u (local.get $places)))))
  (local.set $top (i32.add (i32.shr_u (local.get $top) (i32.const 17)) (i32.const 1)))
  (loop $turn
    (if (i64.ge_u (local.get $left) (local.get $divisor))
      (then
        (local.set $n (call $zeros (local.get $left)))
        (local.set $part (i64.extend_i32_u (call $floored_div
          (i32.shr_u (call $high (i64.shl (local.get $left) (i64.extend_i32_u (local.get $n)))) (i32.const 1))
          (local.get $top))))
        (local.set $n (i32.sub (i32.sub (local.get $places) (local.get $n)) (i32.const 16)))
        (local.set $part
          (if (result i64) (i32.ge_s (local.get $n) (i32.const 0))
            (then (i64.shl (local.get $part) (i64.extend_i32_u (local.get $n))))
            (else
              (local.set $n (i32.shr_u (i32.wrap_i64 (local.get $part)) (i32.sub (i32.const 0) (local.get $n))))
              (i64.extend_i32_u (i32.add (local.get $n) (i32.eqz (local.get $n)))))))
        (local.set $quotient (i64.add (local.get $quotient) (local.get $part)))
        (local.set $left (i64.sub (local.get $left) (i64.mul (local.get $part) (local.get $divisor))))
        (br $turn))))
  (local.get $quotient) (local.get $left))

(func $i64.div_u (param $a i64) (param $b i64) (result i64)
  (call $divide (local.get $a) (local.get $b))
  (drop))

(func $i64.rem_u (param $a i64) (param $b i64) (result i64)
  (return (call $divide (local.get $a) (local.get $b))))

;; x, negated if `sign` is negative.
(func $signed (param $x i64) (param $sign i32) (result i64)
  (if (i32.lt_s (local.get $sign) (i32.const 0)) (then (return (i64.sub (i64.const 0) (local.get $x)))))
  (local.get $x))

(func $magnitude (param $x i64) (result i64) (call $signed (local.get $x) (call $high (local.get $x))))

(func $i64.div_s (param $a i64) (param $b i64) (result i64) (local $sign i32)
  (local.set $sign (i32.xor (call $high (local.get $a)) (call $high (local.get $b))))
  (local.set $a (i64.div_u (call $magnitude (local.get $a)) (call $magnitude (local.get $b))))
  (if (i32.and (i32.ge_s (local.get $sign) (i32.const 0)) (i64.lt_s (local.get $a) (i64.const 0))) (then (call $overflow)))
  (call $signed (local.get $a) (local.get $sign)))

(func $i64.rem_s (param $a i64) (param $b i64) (result i64)
  (call $signed (i64.rem_u (call $magnitude (local.get $a)) (call $magnitude (local.get $b))) (call $high (local.get $a))))

