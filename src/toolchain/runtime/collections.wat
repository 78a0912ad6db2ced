;; Lookup and insertion, without comparing values whose hashes differ.

(func $is (param $value i32) (param $type i32) (result i32)
  (i32.eq (i32.load8_u (local.get $value)) (local.get $type)))

(func $is_table (param $value i32) (result i32)
  (i32.eq (i32.or (i32.load8_u (local.get $value)) (i32.const 1)) (i32.const 7)))

;; Whether a value is an array or a set.
(func $is_list (param $value i32) (result i32)
  (i32.eq (i32.or (i32.load8_u (local.get $value)) (i32.const 2)) (i32.const 7)))

(func $length (param $value i32) (result i32)
  (if (call $is (local.get $value) (i32.const 5)) (then (return (i32.load offset=8 (local.get $value)))))
  (if (call $is_table (local.get $value)) (then (return (i32.load offset=12 (local.get $value)))))
  (i32.const 0))

;; Where an object's or a set's entries keep their link. Their value lies just before it.
(func $link_offset (param $table i32) (result i32)
  (select (i32.const 8) (i32.const 4) (call $is (local.get $table) (i32.const 6))))

(func $bucket (param $table i32) (param $hash i32) (result i32)
  (i32.add
    (i32.load offset=4 (local.get $table))
    (i32.shl (i32.and (local.get $hash) (i32.sub (i32.load offset=8 (local.get $table)) (i32.const 1))) (i32.const 2))))

(func $equal (param $a i32) (param $b i32) (result i32)
  (local $left i32) (local $x i32) (local $y i32)
  (if (i32.eqz (i32.and (call $is (local.get $a) (i32.const 8)) (call $is (local.get $b) (i32.const 8))))
    (then (return (i32.eqz (call $compare (local.get $a) (local.get $b))))))
  (if (i32.ne (local.tee $left (i32.load offset=4 (local.get $a))) (i32.load offset=4 (local.get $b))) (then (return (i32.const 0))))
  (local.set $x (i32.load offset=8 (local.get $a)))
  (local.set $y (i32.load offset=8 (local.get $b)))
  (loop $words
    (if (i32.ge_u (local.get $left) (i32.const 4))
      (then
        (local.set $left (i32.sub (local.get $left) (i32.const 4)))
        (br_if $words (i32.eq (i32.load (i32.add (local.get $x) (local.get $left))) (i32.load (i32.add (local.get $y) (local.get $left)))))
        (return (i32.const 0)))))
  ;; Up to three bytes are left. What lies after them is masked out.
  (i32.eqz
    (i32.and
      (i32.xor (i32.load (local.get $x)) (i32.load (local.get $y)))
      (i32.sub (i32.shl (i32.const 1) (i32.shl (local.get $left) (i32.const 3))) (i32.const 1)))))

;; The entry for $key in an object or a set, or 0.
(func $find_entry (param $table i32) (param $key i32) (result i32)
  (local $hash i32) (local $entry i32)
  (local.set $entry (i32.load (call $bucket (local.get $table) (local.tee $hash (call $known_hash (local.get $key))))))
  (loop $next
    (if (local.get $entry)
      (then
        (if (i32.eq (call $known_hash (i32.load (local.get $entry))) (local.get $hash))
          (then (if (call $equal (i32.load (local.get $entry)) (local.get $key)) (then (return (local.get $entry))))))
        (local.set $entry (i32.load (i32.add (local.get $entry) (call $link_offset (local.get $table)))))
        (br $next))))
  (i32.const 0))

;; The value under $key in an object or a set, or 0. A set gives a number in the spelling that was asked for.
(func $find (param $table i32) (param $key i32) (result i32)
  (local $entry i32)
  (if (i32.eqz (local.tee $entry (call $find_entry (local.get $table) (local.get $key)))) (then (return (i32.const 0))))
  (if (global.get $hashed_marked_number)
    (then
      (if (i32.and (call $is_respelling (i32.load (local.get $entry)) (local.get $key)) (call $is (local.get $table) (i32.const 7)))
        (then (return (local.get $key))))))
  (i32.load (i32.add (local.get $entry) (i32.sub (call $link_offset (local.get $table)) (i32.const 4)))))

(func $get (export "replace opa_value_get") (param $value i32) (param $key i32) (result i32)
  (if (i32.eqz (local.get $value)) (then (return (i32.const 0))))
  (if (call $is_table (local.get $value)) (then (return (call $find (local.get $value) (local.get $key)))))
  (if (call $is (local.get $value) (i32.const 10)) (then (return (call $cursor_member (local.get $value)))))
  (call $opa_value_get (local.get $value) (local.get $key)))

;; As $get, but a number also finds the key that spells it, and a string the item that it numbers.
(func (export "replace policycheck_get_stored") (param $value i32) (param $key i32) (result i32)
  (local $found i32)
  (if (local.tee $found (call $get (local.get $value) (local.get $key))) (then (return (local.get $found))))
  (if (i32.and (call $is (local.get $value) (i32.const 5)) (i32.or (call $is (local.get $key) (i32.const 4)) (call $is (local.get $key) (i32.const 8))))
    (then
      (if (i32.eqz (call $atoi64 (i32.load offset=8 (local.get $key)) (i32.load offset=4 (local.get $key))
            (i32.add (local.tee $found (call $malloc (i32.const 16))) (i32.const 8))))
        (then
          (i32.store (local.get $found) (i32.const 0x0103))
          (return (call $get (local.get $value) (local.get $found)))))))
  (if (i32.eqz (call $is (local.get $key) (i32.const 3))) (then (return (i32.const 0))))
  (call $get (local.get $value) (call $opa_string_terminated (call $opa_json_dump (local.get $key)))))

;; `member in collection`. OPA searches even a set from end to end.
(func (export "replace builtin_member") (param $member i32) (param $collection i32) (result i32)
  (local $cursor i32)
  (if (call $is (local.get $collection) (i32.const 7))
    (then (return (call $opa_boolean (call $find_entry (local.get $collection) (local.get $member))))))
  (local.set $cursor (call $cursor (local.get $collection) (call $opa_boolean (i32.const 0))))
  (loop $next
    (if (call $step (local.get $cursor))
      (then
        (br_if $next (call $compare (local.get $member) (call $cursor_member (local.get $cursor))))
        (call $close (local.get $cursor))
        (return (call $opa_boolean (i32.const 1))))))
  (call $opa_boolean (i32.const 0)))

(func $set_add (export "replace opa_set_add") (param $set i32) (param $member i32)
  (local $entry i32)
  (if (call $find (local.get $set) (local.get $member)) (then (return)))
  (if (i32.ge_u (i32.load offset=12 (local.get $set)) (i32.load offset=8 (local.get $set)))
    (then (call $grow_set (local.get $set))))
  (i32.store (local.tee $entry (call $malloc (i32.const 8))) (local.get $member))
  (call $link_member (local.get $set) (local.get $entry))
  (i32.store offset=12 (local.get $set) (i32.add (i32.load offset=12 (local.get $set)) (i32.const 1))))

(func $link_member (param $set i32) (param $entry i32)
  (local $bucket i32)
  (local.set $bucket (call $bucket (local.get $set) (call $hash (i32.load (local.get $entry)))))
  (i32.store offset=4 (local.get $entry) (i32.load (local.get $bucket)))
  (i32.store (local.get $bucket) (local.get $entry)))

(func $grow_set (param $set i32)
  (local $old i32) (local $bytes i32) (local $entry i32) (local $following i32)
  (local.set $old (i32.load offset=4 (local.get $set)))
  (local.set $bytes (i32.shl (i32.load offset=8 (local.get $set)) (i32.const 2)))
  (i32.store offset=8 (local.get $set) (i32.shr_u (local.get $bytes) (i32.const 1)))
  (i32.store offset=4 (local.get $set) (call $malloc (i32.shl (local.get $bytes) (i32.const 1))))
  (memory.fill (i32.load offset=4 (local.get $set)) (i32.const 0) (i32.shl (local.get $bytes) (i32.const 1)))
  (loop $buckets
    (local.set $entry (i32.load (i32.add (local.get $old) (local.tee $bytes (i32.sub (local.get $bytes) (i32.const 4))))))
    (loop $entries
      (if (local.get $entry)
        (then
          (local.set $following (i32.load offset=4 (local.get $entry)))
          (call $link_member (local.get $set) (local.get $entry))
          (local.set $entry (local.get $following))
          (br $entries))))
    (br_if $buckets (local.get $bytes)))
  (call $free (local.get $old)))

;; A new block of a collection's (key, value) pairs.
(func $pairs (param $collection i32) (result i32)
  (local $bytes i32) (local $pairs i32) (local $bucket i32) (local $entry i32) (local $link i32) (local $at i32)
  (local.set $pairs (call $malloc (local.tee $bytes (i32.shl (call $length (local.get $collection)) (i32.const 3)))))
  (if (call $is (local.get $collection) (i32.const 5))
    (then
      (memory.copy (local.get $pairs) (i32.load offset=4 (local.get $collection)) (local.get $bytes))
      (return (local.get $pairs))))
  (if (i32.eqz (local.get $bytes)) (then (return (local.get $pairs))))
  (local.set $at (local.get $pairs))
  (local.set $bucket (i32.load offset=4 (local.get $collection)))
  (loop $buckets
    (local.set $entry (i32.load (local.get $bucket)))
    (loop $entries
      (if (local.get $entry)
        (then
          (local.set $link (i32.add (local.get $entry) (call $link_offset (local.get $collection))))
          (i32.store (local.get $at) (i32.load (local.get $entry)))
          (i32.store offset=4 (local.get $at) (i32.load (i32.sub (local.get $link) (i32.const 4))))
          (local.set $at (i32.add (local.get $at) (i32.const 8)))
          (local.set $entry (i32.load (local.get $link)))
          (br $entries))))
    (local.set $bucket (i32.add (local.get $bucket) (i32.const 4)))
    (br_if $buckets (i32.lt_u (i32.sub (local.get $at) (local.get $pairs)) (local.get $bytes))))
  (local.get $pairs))

(func $end_of_pairs (param $pairs i32) (param $collection i32) (result i32)
  (i32.add (local.get $pairs) (i32.shl (call $length (local.get $collection)) (i32.const 3))))
