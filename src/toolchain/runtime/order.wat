;; Sorting and comparing in n log n and linear time. OPA does both with insertion sort.

(func $sort (export "replace opa_agg_sort") (param $collection i32) (result i32)
  (local $pairs i32) (local $end i32) (local $at i32) (local $sorted i32)
  (if (i32.eqz (call $is_list (local.get $collection))) (then (return (i32.const 0))))
  (local.set $end (call $end_of_pairs (local.tee $pairs (call $pairs (local.get $collection))) (local.get $collection)))
  (call $sort_pairs (local.get $pairs) (local.get $end) (i32.const 4))
  (local.set $sorted (call $opa_array_with_cap (i32.const 0)))
  (local.set $at (local.get $pairs))
  (loop $next
    (if (i32.lt_u (local.get $at) (local.get $end))
      (then
        (call $opa_array_append (local.get $sorted) (i32.load offset=4 (local.get $at)))
        (local.set $at (i32.add (local.get $at) (i32.const 8)))
        (br $next))))
  (call $free (local.get $pairs))
  (local.get $sorted))

(func (export "replace policycheck_sort_if_set") (param $value i32) (result i32)
  (if (call $is (local.get $value) (i32.const 7)) (then (return (call $sort (local.get $value)))))
  (local.get $value))

(func (export "replace policycheck_sort_if") (param $array i32) (param $sorted i32) (result i32)
  (if (call $keeps_order (local.get $sorted)) (then (return (call $sort (local.get $array)))))
  (local.get $array))

;; In sparing mode every loop has the interpreter's order, and otherwise only those for which the plan says $sorted.
(func $keeps_order (param $sorted i32) (result i32) (i32.or (i32.load8_u offset=1 (local.get $sorted)) (global.get $is_sparing)))

;; A merge sort, by key when $by is 0 and by value when it is 4.
(func $sort_pairs (param $start i32) (param $end i32) (param $by i32)
  (local $half i32) (local $copy i32) (local $left i32) (local $right i32)
  (local.set $half (i32.and (i32.shr_u (i32.sub (local.get $end) (local.get $start)) (i32.const 1)) (i32.const -8)))
  (if (i32.eqz (local.get $half)) (then (return)))
  (call $sort_pairs (local.get $start) (local.tee $right (i32.add (local.get $start) (local.get $half))) (local.get $by))
  (call $sort_pairs (local.get $right) (local.get $end) (local.get $by))
  (memory.copy (local.tee $copy (call $malloc (local.get $half))) (local.get $start) (local.get $half))
  (local.set $left (local.get $copy))
  (loop $next
    (if
      (if (result i32) (i32.lt_u (local.get $right) (local.get $end))
        (then
          (i32.gt_s
            (call $compare
              (i32.load (i32.add (local.get $left) (local.get $by)))
              (i32.load (i32.add (local.get $right) (local.get $by))))
            (i32.const 0)))
        (else (i32.const 0)))
      (then
        (i64.store (local.get $start) (i64.load (local.get $right)))
        (local.set $right (i32.add (local.get $right) (i32.const 8))))
      (else
        (i64.store (local.get $start) (i64.load (local.get $left)))
        (local.set $left (i32.add (local.get $left) (i32.const 8)))))
    (local.set $start (i32.add (local.get $start) (i32.const 8)))
    (br_if $next (i32.lt_u (i32.sub (local.get $left) (local.get $copy)) (local.get $half))))
  (call $free (local.get $copy)))

;; Two objects, or two sets, are ordered by the least key at which they differ.
(func (export "replace opa_value_compare_object") (export "replace opa_value_compare_set")
  (param $a i32) (param $b i32) (result i32)
  (local $least i32) (local $in_a i32) (local $in_b i32)
  (local.set $least (call $least_difference (local.get $a) (local.get $b) (i32.const 0) (call $is (local.get $a) (i32.const 6))))
  (if (i32.and (i32.eqz (local.get $least)) (i32.eq (call $length (local.get $a)) (call $length (local.get $b))))
    (then (return (i32.const 0))))
  (local.set $in_a (global.get $difference))
  (local.set $in_b (call $least_difference (local.get $b) (local.get $a) (local.get $least) (i32.const 0)))
  (if (i32.ne (local.get $in_b) (local.get $least))
    (then (return (select (i32.const 1) (i32.const -1) (call $has_key_after (local.get $a) (local.get $in_b))))))
  (if (local.get $in_a) (then (return (local.get $in_a))))
  (select (i32.const -1) (i32.const 1) (call $has_key_after (local.get $b) (local.get $least))))

;; The second result of $least_difference: how the values under its key compare, or 0 when $b lacks the key.
(global $difference (mut i32) (i32.const 0))

;; The least key of $a, below $least if that is given, that $b lacks or (with $values) holds another value for.
(func $least_difference (param $a i32) (param $b i32) (param $least i32) (param $values i32) (result i32)
  (local $pairs i32) (local $at i32) (local $other i32) (local $order i32) (local $difference i32)
  (local.set $at (call $end_of_pairs (local.tee $pairs (call $pairs (local.get $a))) (local.get $a)))
  (loop $next
    (if (i32.gt_u (local.get $at) (local.get $pairs))
      (then
        (local.set $at (i32.sub (local.get $at) (i32.const 8)))
        (if (local.get $least)
          (then (br_if $next (i32.ge_s (call $compare (i32.load (local.get $at)) (local.get $least)) (i32.const 0)))))
        (local.set $order (i32.const 0))
        (if (local.tee $other (call $find (local.get $b) (i32.load (local.get $at))))
          (then
            (br_if $next (i32.eqz (local.get $values)))
            (br_if $next (i32.eqz (local.tee $order (call $compare (i32.load offset=4 (local.get $at)) (local.get $other)))))))
        (local.set $least (i32.load (local.get $at)))
        (local.set $difference (local.get $order))
        (br $next))))
  (call $free (local.get $pairs))
  (global.set $difference (local.get $difference))
  (local.get $least))

(func $has_key_after (param $table i32) (param $key i32) (result i32)
  (local $cursor i32) (local $other i32)
  (local.set $cursor (call $cursor (local.get $table) (call $opa_boolean (i32.const 0))))
  (loop $next
    (if (local.tee $other (call $step (local.get $cursor)))
      (then
        (br_if $next (i32.le_s (call $compare (local.get $other) (local.get $key)) (i32.const 0)))
        (call $close (local.get $cursor))
        (return (i32.const 1)))))
  (i32.const 0))
