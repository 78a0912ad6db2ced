;; These functions watch for the places where what OPA's interpreter has cached decides an answer.

;; The interpreter answers f(1.0) with what it cached for f(1). Of two spellings one is unusual, so arguments are
;; watched only once the policy or the host has made such a number. The host then repeats the evaluation.
;; This is a Bloom filter of those numbers' values.
(global $unusual_numbers (mut i64) (i64.const 0))

(func $watches_spellings (export "policycheck_watches_spellings") (result i32) (i64.ne (global.get $unusual_numbers) (i64.const 0)))

;; A value that is no number stands for all numbers.
(func (export "replace policycheck_watch_spellings") (export "policycheck_watch_spellings") (param $number i32) (result i32)
  (global.set $unusual_numbers
    (if (result i64) (call $is (local.get $number) (i32.const 3))
      (then (i64.or (global.get $unusual_numbers) (call $filter_bits (local.get $number))))
      (else (i64.const -1))))
  (local.get $number))

(func $filter_bits (param $number i32) (result i64)
  (local $hash i64) (local $bits i64)
  (local.set $hash (i64.extend_i32_u (i32.or (call $hash (local.get $number)) (i32.const 0x1000000))))
  (loop $next
    (local.set $bits (i64.or (local.get $bits) (i64.shl (i64.const 1) (local.get $hash))))
    (br_if $next (i64.gt_u (local.tee $hash (i64.shr_u (local.get $hash) (i64.const 6))) (i64.const 1))))
  (local.get $bits))

;; The interpreter runs a body with a key as it is asked for, where the whole rule has it as the body found it.
(func $watch_given_key (export "replace policycheck_watch_given_key") (param $site i32) (param $key i32) (result i32)
  (local $cursor i32) (local $inner i32)
  (if (i32.eqz (call $watches_spellings)) (then (return (local.get $site))))
  (if (call $is (local.get $key) (i32.const 3))
    (then
      (if (i64.eqz (i64.and (call $filter_bits (local.get $key)) (i64.xor (global.get $unusual_numbers) (i64.const -1))))
        (then (drop (call $remark (local.get $site)))))))
  (local.set $cursor (call $cursor (local.get $key) (call $opa_boolean (i32.const 0))))
  (loop $next
    (if (local.tee $inner (call $step (local.get $cursor)))
      (then
        (if (call $is (local.get $key) (i32.const 6)) (then (drop (call $watch_given_key (local.get $site) (local.get $inner)))))
        (drop (call $watch_given_key (local.get $site) (call $cursor_member (local.get $cursor))))
        (br $next))))
  (local.get $site))

(func (export "replace policycheck_watch_argument") (param $site i32) (param $position i32) (param $value i32) (result i32)
  (if (call $watches_spellings)
    (then (call $watch_numbers (local.get $site) (i32.add (call $hash (local.get $site)) (local.get $position)) (local.get $value))))
  (local.get $site))

;; Numbers are compared one by one, since two equal arguments may have had different parts of the input copied in.
;; $path is a hash of the function, the position and the keys that lead to the value.
(func $watch_numbers (param $site i32) (param $path i32) (param $value i32)
  (local $key i32) (local $entry i32) (local $cursor i32)
  ;; The bit that is set keeps a path apart from the other kinds of key.
  (local.set $path (i32.or (call $mix (local.get $path)) (i32.const 0x1000000)))
  (if (call $is (local.get $value) (i32.const 3))
    (then
      (local.set $key (call $pair (call $watch_key (local.get $path) (local.get $path)) (local.get $value)))
      (if (i32.eqz (local.tee $entry (call $find_entry (call $watched) (local.get $key))))
        (then (call $opa_object_insert (call $watched) (local.get $key) (local.get $value)) (return)))
      (drop (call $watch_value (local.get $site) (i32.load offset=4 (local.get $entry)) (local.get $value)))))
  (if (i32.eqz (call $length (local.get $value))) (then (return)))
  (if (call $site_of (local.get $path) (local.get $value)) (then (return)))
  (call $watch (local.get $path) (local.get $value) (local.get $site))
  (local.set $cursor (call $cursor (local.get $value) (call $opa_boolean (i32.const 0))))
  (loop $next
    (if (local.tee $key (call $step (local.get $cursor)))
      (then
        (if (call $is_table (local.get $value)) (then (call $watch_numbers (local.get $site) (local.get $path) (local.get $key))))
        (call $watch_numbers
          (local.get $site) (i32.add (local.get $path) (call $hash (local.get $key))) (call $cursor_member (local.get $cursor)))
        (br $next)))))

;; A function gives the first of its equal values, and caches the last.
(func $watch_value (export "replace policycheck_watch_value") (param $site i32) (param $earlier i32) (param $later i32) (result i32)
  (if (local.get $earlier)
    (then (if (i32.eqz (call $spelled_alike (local.get $earlier) (local.get $later))) (then (drop (call $remark (local.get $site)))))))
  (local.get $site))

;; The last epoch in which a literal was out of order.
(global $literal_epoch (mut i32) (i32.const 0))

;; The interpreter passes a literal on as it is written (written.wat), and caches it with the variables filled in.
;; Equal keys tell the two apart at once. Keys that are only out of order do so in a loop whose order can be seen.
(func $watch_literal (export "replace policycheck_watch_literal") (param $site i32) (param $value i32) (param $layout i32) (result i32)
  (local $index i32) (local $turn i32) (local $previous i32)
  (if (i32.eqz (call $length (local.get $layout))) (then (return (local.get $site))))
  (if (i32.ne (call $length (local.get $layout)) (call $length (local.get $value))) (then (return (call $remark (local.get $site)))))
  (loop $next
    (local.set $turn (call $item (local.get $layout) (local.get $index)))
    (if (local.get $previous)
      (then
        (if (i32.gt_s (call $compare (local.get $previous) (call $item (local.get $turn) (i32.const 0))) (i32.const 0))
          (then
            (global.set $literal_epoch (global.get $epoch))
            (call $watch (i32.const 1) (local.get $value) (local.get $site))
            (call $watch (i32.const 1) (local.get $layout) (local.get $site))))))
    (local.set $previous (call $item (local.get $turn) (i32.const 0)))
    (drop (call $watch_literal (local.get $site) (local.get $previous) (call $item (local.get $turn) (i32.const 1))))
    (drop (call $watch_literal (local.get $site) (call $item (local.get $turn) (i32.const 2)) (call $item (local.get $turn) (i32.const 3))))
    (br_if $next (i32.lt_u (local.tee $index (i32.add (local.get $index) (i32.const 1))) (call $length (local.get $layout)))))
  (local.get $site))

;; A key that was given to a rule has found a member of stored data. The whole rule lacks 22 if the stored key is "22".
(func (export "replace policycheck_watch_stored_key") (param $site i32) (param $collection i32) (param $key i32) (result i32)
  (if (i32.eqz (call $get (local.get $collection) (local.get $key))) (then (drop (call $remark (local.get $site)))))
  (local.get $site))

;; `with` replaces a part of a value. If an outer `with` took that value from stored data, the interpreter changes the data.
(func (export "replace policycheck_watch_replacement") (param $site i32) (param $stored i32) (param $is_known_inner i32) (result i32)
  (if (i32.and
        (i32.ne (call $length (local.get $stored)) (i32.const 0))
        (i32.ne (i32.or (i32.load8_u offset=1 (local.get $is_known_inner)) (global.get $outer_scopes)) (i32.const 0)))
    (then (drop (call $remark (local.get $site)))))
  (local.get $site))
