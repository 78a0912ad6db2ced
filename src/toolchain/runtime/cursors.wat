;; A cursor is a value of type 10 that only loops see.
;;   4: the next (key, value) pair   8: the end of the pairs   12: the pairs, when they are the cursor's to free
;;   16: the end of the pairs that are only there to be vetted (joins.wat)

(func $cursor (export "replace policycheck_cursor") (param $collection i32) (param $sorted i32) (result i32)
  (local $cursor i32) (local $pairs i32) (local $end i32)
  (i32.store (local.tee $cursor (call $malloc (i32.const 20))) (i32.const 10))
  (i64.store offset=12 (local.get $cursor) (i64.const 0))
  (if (local.get $collection)
    (then
      (if (call $is (local.get $collection) (i32.const 5))
        (then (local.set $pairs (i32.load offset=4 (local.get $collection))))
        (else (i32.store offset=12 (local.get $cursor) (local.tee $pairs (call $pairs (local.get $collection))))))
      (local.set $end (call $end_of_pairs (local.get $pairs) (local.get $collection)))
      (if (i32.and (call $keeps_order (local.get $sorted)) (call $is_table (local.get $collection)))
        (then (call $sort_pairs (local.get $pairs) (local.get $end) (i32.const 0))))
      (if (i32.eq (global.get $literal_epoch) (global.get $epoch))
        (then (if (call $keeps_order (local.get $sorted)) (then (call $remark_if_watched (i32.const 1) (local.get $collection))))))))
  (i32.store offset=4 (local.get $cursor) (local.get $pairs))
  (i32.store offset=8 (local.get $cursor) (local.get $end))
  (local.get $cursor))

(func (export "replace opa_value_iter") (param $value i32) (param $previous i32) (result i32)
  (if (i32.eqz (local.get $value)) (then (return (i32.const 0))))
  (if (call $is (local.get $value) (i32.const 10)) (then (return (call $step (local.get $value)))))
  (call $opa_value_iter (local.get $value) (local.get $previous)))

;; The next key, or 0 once the cursor has run out and been freed.
(func $step (param $cursor i32) (result i32)
  (local $pair i32)
  (if (i32.ge_u (local.tee $pair (i32.load offset=4 (local.get $cursor))) (i32.load offset=8 (local.get $cursor)))
    (then (call $close (local.get $cursor)) (return (i32.const 0))))
  (call $tick)
  (i32.store offset=4 (local.get $cursor) (i32.add (local.get $pair) (i32.const 8)))
  (i32.load (local.get $pair)))

;; Ends a loop after its current turn.
(func (export "replace policycheck_stop") (param $cursor i32) (result i32)
  (i32.store offset=8 (local.get $cursor) (i32.load offset=4 (local.get $cursor)))
  (local.get $cursor))

(func $cursor_member (param $cursor i32) (result i32)
  (i32.load (i32.sub (i32.load offset=4 (local.get $cursor)) (i32.const 4))))

(func $close (param $cursor i32)
  (call $free (i32.load offset=12 (local.get $cursor)))
  (call $free (local.get $cursor)))
