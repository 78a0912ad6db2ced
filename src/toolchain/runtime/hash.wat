;; Hashes have 24 bits, so that collections and unfreed strings can keep theirs beside the type byte.
;; OPA hashes a collection in depth each time, and gives 1e-1 and 0.1 different hashes.

(func $hash (export "replace opa_value_hash") (export "policycheck_hash") (param $value i32) (result i32)
  (local $type i32) (local $hash i32)
  (local.set $type (i32.load8_u (local.get $value)))
  (if (i32.le_u (i32.sub (local.get $type) (i32.const 5)) (i32.const 3))
    (then
      (if (local.tee $hash (i32.shr_u (i32.load (local.get $value)) (i32.const 8))) (then (return (local.get $hash))))
      (local.set $hash
        (if (result i32) (i32.eq (local.get $type) (i32.const 8))
          (then (call $hash_string (local.get $value)))
          (else (call $hash_collection (local.get $value)))))
      (i32.store (local.get $value) (i32.or (i32.shl (local.get $hash) (i32.const 8)) (local.get $type)))
      (return (local.get $hash))))
  (if (i32.eq (local.get $type) (i32.const 4)) (then (return (call $hash_string (local.get $value)))))
  (if (i32.eq (local.get $type) (i32.const 3)) (then (return (call $hash_number (local.get $value)))))
  (if (i32.eq (local.get $type) (i32.const 1)) (then (return (i32.const 1))))
  (i32.add (i32.load8_u offset=1 (local.get $value)) (i32.const 2)))

;; This handles a string whose hash is already known, which is the common case, and is small enough to be inlined.
(func $known_hash (param $value i32) (result i32)
  (local $head i32)
  (if (result i32) (i32.and (i32.eq (i32.and (local.tee $head (i32.load (local.get $value))) (i32.const 255)) (i32.const 8)) (i32.gt_u (local.get $head) (i32.const 255)))
    (then (i32.shr_u (local.get $head) (i32.const 8)))
    (else (call $hash (local.get $value)))))

(func $hash_string (param $string i32) (result i32)
  (local $at i32) (local $end i32) (local $hash i32)
  (local.set $end (i32.add (local.tee $at (i32.load offset=8 (local.get $string))) (i32.load offset=4 (local.get $string))))
  (local.set $hash (i32.const 0x811c9dc5))
  (loop $words
    (if (i32.ge_u (i32.sub (local.get $end) (local.get $at)) (i32.const 4))
      (then
        (local.set $hash
          (i32.rotl (i32.mul (i32.xor (local.get $hash) (i32.load (local.get $at))) (i32.const 0x9e3779b1)) (i32.const 13)))
        (local.set $at (i32.add (local.get $at) (i32.const 4)))
        (br $words))))
  (loop $next
    (if (i32.lt_u (local.get $at) (local.get $end))
      (then
        (local.set $hash (i32.mul (i32.xor (local.get $hash) (i32.load8_u (local.get $at))) (i32.const 0x01000193)))
        (local.set $at (i32.add (local.get $at) (i32.const 1)))
        (br $next))))
  (call $mix (local.get $hash)))

;; Only the digits count, less trailing zeros: they are the same however a number is written.
(func $hash_number (param $number i32) (result i32)
  (local $integer i64) (local $at i32) (local $end i32) (local $digit i32) (local $digits i32) (local $significant i32)
  (if (i32.eq (i32.load8_u offset=1 (local.get $number)) (i32.const 1))
    (then
      (local.set $integer (i64.load offset=8 (local.get $number)))
      (if (i64.lt_s (local.get $integer) (i64.const 0)) (then (local.set $integer (i64.sub (i64.const 0) (local.get $integer)))))
      (loop $strip
        (if (i32.and (i64.ne (local.get $integer) (i64.const 0)) (i64.eqz (i64.rem_u (local.get $integer) (i64.const 10))))
          (then (local.set $integer (i64.div_u (local.get $integer) (i64.const 10))) (br $strip))))
      (return (call $mix (i32.wrap_i64 (local.get $integer))))))
  (if (call $spelling (local.get $number)) (then (global.set $hashed_marked_number (i32.const 1))))
  (local.set $end (i32.add (local.tee $at (i32.load offset=8 (local.get $number))) (i32.load offset=12 (local.get $number))))
  (block $done
    (loop $next
      (br_if $done (i32.ge_u (local.get $at) (local.get $end)))
      ;; e or E
      (br_if $done (i32.eq (i32.or (i32.load8_u (local.get $at)) (i32.const 32)) (i32.const 101)))
      (if (i32.le_u (local.tee $digit (i32.sub (i32.load8_u (local.get $at)) (i32.const 48))) (i32.const 9))
        (then
          (local.set $digits (i32.add (i32.mul (local.get $digits) (i32.const 10)) (local.get $digit)))
          (if (local.get $digit) (then (local.set $significant (local.get $digits))))))
      (local.set $at (i32.add (local.get $at) (i32.const 1)))
      (br $next)))
  (call $mix (local.get $significant)))

(func $hash_collection (param $collection i32) (result i32)
  (local $pairs i32) (local $at i32) (local $hash i32)
  (if (i32.and (call $has_grown_objects) (call $is (local.get $collection) (i32.const 6)))
    (then (call $remark_if_watched (i32.const 3) (call $hash_keys (local.get $collection)))))
  (local.set $pairs (call $pairs (local.get $collection)))
  (local.set $at (call $end_of_pairs (local.get $pairs) (local.get $collection)))
  (loop $next
    (if (i32.gt_u (local.get $at) (local.get $pairs))
      (then
        (local.set $at (i32.sub (local.get $at) (i32.const 8)))
        (local.set $hash
          (i32.add
            (local.get $hash)
            (call $mix
              (i32.add
                (call $hash (i32.load offset=4 (local.get $at)))
                (i32.mul
                  (i32.const 0x9e3779b1)
                  (if (result i32) (call $is (local.get $collection) (i32.const 5))
                    (then (i32.sub (local.get $at) (local.get $pairs)))
                    (else (call $known_hash (i32.load (local.get $at))))))))))
        (br $next))))
  (call $free (local.get $pairs))
  (call $mix (i32.add (local.get $hash) (i32.const 1))))

(func $mix (param $hash i32) (result i32)
  (i32.shr_u
    (i32.mul (i32.xor (local.get $hash) (i32.shr_u (local.get $hash) (i32.const 15))) (i32.const 0x85ebca6b))
    (i32.const 8)))
