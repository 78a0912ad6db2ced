;; Lays JSON whose syntax has been checked out as OPA's values. engine/json-writer.ts drives it.
;;
;; A container lies before its members, and keys lie before the whole document, since input-paths.ts goes by addresses.
;;
;; A shape says what the policy can read: 0 is all, -1 is nothing, and any other is the address of
;; (the shape of other members, a count, and that many pairs of a key and its shape).

;; The addresses of null, false and true, and of the integers from 0 to 255.
(global $constants (mut i32) (i32.const 0))
(global $small_integers (mut i32) (i32.const 0))
;; Keys repeat, so each is written once. These are 4096 slots for their addresses, and the room for the keys.
(global $key_slots (mut i32) (i32.const 0))
(global $kept_end (mut i32) (i32.const 0))
(global $kept_limit (mut i32) (i32.const 0))

;; What this takes from the heap must lie below every later reset.
(func (export "policycheck_prepare_json") (param $constants i32) (param $small_integers i32)
  (global.set $constants (local.get $constants))
  (global.set $small_integers (local.get $small_integers))
  (global.set $key_slots (call $take (i32.const 0x4000)))
  (memory.fill (global.get $key_slots) (i32.const 0) (i32.const 0x4000))
  (global.set $kept_end (call $take (i32.const 0x20000)))
  (global.set $kept_limit (i32.load (global.get $shared))))

(func (export "policycheck_write_json") (param $text i32) (param $shape i32) (result i32)
  (global.set $json_at (local.get $text))
  (call $json_value (local.get $shape)))

;; As built-in -2, the host parses and writes what is rare: a string with an escape, a number that is no plain integer,
;; and an object that repeats a key.
(func $write_parsed (param $start i32) (param $end i32) (param $shape i32) (result i32)
  (call $opa_builtin3 (i32.const -2) (i32.const 0) (local.get $start) (local.get $end) (local.get $shape)))

(func $json_value (param $shape i32) (result i32)
  (local $code i32) (local $start i32)
  (if (i32.eq (local.tee $code (i32.load8_u (local.tee $start (global.get $json_at)))) (i32.const 34))
    (then (return (call $json_string (local.get $start) (call $pass_string)))))
  (if (i32.eq (local.get $code) (i32.const 123)) (then (return (call $json_object (local.get $shape)))))
  (if (i32.eq (local.get $code) (i32.const 91)) (then (return (call $json_array (local.get $shape)))))
  (if (i32.le_u (local.get $code) (i32.const 57)) (then (return (call $json_number))))
  ;; null, false or true
  (global.set $json_at (i32.add (local.get $start) (select (i32.const 5) (i32.const 4) (i32.eq (local.get $code) (i32.const 102)))))
  (i32.add (global.get $constants)
    (select (i32.const 0) (select (i32.const 4) (i32.const 8) (i32.eq (local.get $code) (i32.const 102))) (i32.eq (local.get $code) (i32.const 110)))))

;; The string that has just been passed.
(func $json_string (param $start i32) (param $has_escape i32) (result i32)
  (local $length i32) (local $string i32) (local $done i32)
  (if (local.get $has_escape) (then (return (call $write_parsed (local.get $start) (global.get $json_at) (i32.const 0)))))
  (local.set $length (i32.sub (i32.sub (global.get $json_at) (local.get $start)) (i32.const 2)))
  (local.set $string (call $take (i32.and (i32.add (local.get $length) (i32.const 15)) (i32.const -4))))
  (call $fill_words (local.get $string) (i32.const 8) (local.get $length) (i32.add (local.get $string) (i32.const 12)))
  (loop $next
    (i64.store offset=12 (i32.add (local.get $string) (local.get $done)) (i64.load offset=1 (i32.add (local.get $start) (local.get $done))))
    (br_if $next (i32.lt_u (local.tee $done (i32.add (local.get $done) (i32.const 8))) (local.get $length))))
  (local.get $string))

;; A key comes with its hash.
(func $json_key (result i32)
  (local $start i32) (local $has_escape i32) (local $length i32) (local $slot i32) (local $key i32) (local $end i32)
  (local.set $start (global.get $json_at))
  (local.set $has_escape (call $pass_string))
  (local.set $length (i32.sub (i32.sub (global.get $json_at) (local.get $start)) (i32.const 2)))
  ;; The length and the first and last bytes choose the slot.
  (local.set $slot
    (i32.add (global.get $key_slots)
      (i32.shl
        (i32.shr_u
          (i32.mul (i32.const 0x9e3779b1)
            (i32.add (i32.add (local.get $length) (i32.mul (i32.load (local.get $start)) (i32.const 31))) (i32.load (i32.sub (global.get $json_at) (i32.const 4)))))
          (i32.const 20))
        (i32.const 2))))
  (if (i32.and (i32.ne (local.tee $key (i32.load (local.get $slot))) (i32.const 0)) (i32.eqz (local.get $has_escape)))
    (then (if (call $spells (local.get $key) (i32.add (local.get $start) (i32.const 1)) (local.get $length)) (then (return (local.get $key))))))
  ;; A key keeps its slot, or two that share one would use up the room.
  (if (i32.or (i32.or (local.get $key) (local.get $has_escape))
        (i32.gt_u (i32.add (local.get $length) (i32.const 32)) (i32.sub (global.get $kept_limit) (global.get $kept_end))))
    (then (local.set $key (call $json_string (local.get $start) (local.get $has_escape))))
    (else
      (local.set $end (i32.load (global.get $shared)))
      (i32.store (global.get $shared) (global.get $kept_end))
      (i32.store (local.get $slot) (local.tee $key (call $json_string (local.get $start) (i32.const 0))))
      (global.set $kept_end (i32.load (global.get $shared)))
      (i32.store (global.get $shared) (local.get $end))))
  (drop (call $hash (local.get $key)))
  (local.get $key))

(func $spells (param $string i32) (param $bytes i32) (param $length i32) (result i32)
  (local $same i32)
  (if (i32.ne (i32.load offset=4 (local.get $string)) (local.get $length)) (then (return (i32.const 0))))
  (local.set $string (i32.load offset=8 (local.get $string)))
  (loop $next
    (local.set $same (call $bytes_before (i64.xor (i64.load (local.get $string)) (i64.load (local.get $bytes)))))
    (if (i32.and (i32.eq (local.get $same) (i32.const 8)) (i32.gt_u (local.get $length) (i32.const 8)))
      (then
        (local.set $string (i32.add (local.get $string) (i32.const 8)))
        (local.set $bytes (i32.add (local.get $bytes) (i32.const 8)))
        (local.set $length (i32.sub (local.get $length) (i32.const 8)))
        (br $next))))
  (i32.ge_u (local.get $same) (local.get $length)))

(func $json_number (result i32)
  (local $start i32) (local $digit i32) (local $integer i64)
  (local.set $start (global.get $json_at))
  (loop $next
    (if (i32.le_u (local.tee $digit (i32.sub (i32.load8_u (global.get $json_at)) (i32.const 48))) (i32.const 9))
      (then
        (local.set $integer (i64.add (i64.mul (local.get $integer) (i64.const 10)) (i64.extend_i32_u (local.get $digit))))
        (call $advance)
        (br $next))))
  ;; The digits ended at a minus sign, a point or an e (-3, -2 and 53 away from "0"), or there are more than 15 of them.
  ;; No E gets here: outline.wat refuses exponents, and the YAML converter writes them in lower case.
  (if (i32.or (i32.or (i32.le_u (i32.add (local.get $digit) (i32.const 3)) (i32.const 1)) (i32.eq (local.get $digit) (i32.const 53)))
        (i32.gt_u (i32.sub (global.get $json_at) (local.get $start)) (i32.const 15)))
    (then
      (global.set $json_at (local.get $start))
      (call $pass_scalar)
      (return (call $write_parsed (local.get $start) (global.get $json_at) (i32.const 0)))))
  (call $new_integer (local.get $integer)))

(func $new_integer (param $integer i64) (result i32)
  (local $number i32)
  (if (i64.lt_u (local.get $integer) (i64.const 256))
    (then (return (i32.add (global.get $small_integers) (i32.shl (i32.wrap_i64 (local.get $integer)) (i32.const 4))))))
  (i64.store (local.tee $number (call $take (i32.const 16))) (i64.const 0x0103))
  (i64.store offset=8 (local.get $number) (local.get $integer))
  (local.get $number))

;; Until their number is known, the items are a list of (item, previous).
(func $json_array (param $shape i32) (result i32)
  (local $last i32) (local $length i32) (local $item i32) (local $cell i32) (local $array i32) (local $pairs i32) (local $pair i32)
  (local.set $array (call $take (i32.const 16)))
  (if (local.get $shape) (then (local.set $shape (i32.load (local.get $shape)))))
  (loop $next
    (if (call $to_member)
      (then
        (if (i32.eq (local.get $shape) (i32.const -1)) (then (call $pass_value) (br $next)))
        (local.set $item (call $json_value (local.get $shape)))
        (i32.store (local.tee $cell (call $take (i32.const 8))) (local.get $item))
        (i32.store offset=4 (local.get $cell) (local.get $last))
        (local.set $last (local.get $cell))
        (local.set $length (i32.add (local.get $length) (i32.const 1)))
        (br $next))))
  (local.set $pairs (call $take (i32.shl (local.get $length) (i32.const 3))))
  (call $fill_words (local.get $array) (i32.const 5) (local.get $pairs) (local.get $length))
  (i32.store offset=12 (local.get $array) (local.get $length))
  (loop $next
    (if (local.get $last)
      (then
        (local.set $pair (i32.add (local.get $pairs) (i32.shl (local.tee $length (i32.sub (local.get $length) (i32.const 1))) (i32.const 3))))
        (i32.store (local.get $pair) (call $new_integer (i64.extend_i32_u (local.get $length))))
        (i32.store offset=4 (local.get $pair) (i32.load (local.get $last)))
        (local.set $last (i32.load offset=4 (local.get $last)))
        (br $next))))
  (local.get $array))

;; Until their number is known, the entries are one list.
(func $json_object (param $shape i32) (result i32)
  (local $start i32) (local $key i32) (local $member i32) (local $entry i32) (local $last i32) (local $length i32)
  (local $buckets i32) (local $object i32) (local $table i32) (local $bucket i32)
  (local.set $object (call $take (i32.const 16)))
  (local.set $start (global.get $json_at))
  (loop $next
    (if (call $to_member)
      (then
        (local.set $key (call $json_key))
        (drop (call $pass_space))
        (call $advance)
        (drop (call $pass_space))
        (local.set $member (if (result i32) (local.get $shape) (then (call $shape_of (local.get $key) (local.get $shape))) (else (i32.const 0))))
        (if (i32.eq (local.get $member) (i32.const -1)) (then (call $pass_value) (br $next)))
        (local.set $member (call $json_value (local.get $member)))
        (call $fill_words (local.tee $entry (call $take (i32.const 12))) (local.get $key) (local.get $member) (local.get $last))
        (local.set $last (local.get $entry))
        (local.set $length (i32.add (local.get $length) (i32.const 1)))
        (br $next))))
  (local.set $buckets
    (select (i32.const 1) (i32.shl (i32.const 1) (i32.sub (i32.const 32) (i32.clz (i32.sub (local.get $length) (i32.const 1))))) (i32.lt_u (local.get $length) (i32.const 2))))
  (local.set $table (call $take (i32.shl (local.get $buckets) (i32.const 2))))
  (call $fill_words (local.get $object) (i32.const 6) (local.get $table) (local.get $buckets))
  (i32.store offset=12 (local.get $object) (local.get $length))
  (loop $clear
    (i64.store (i32.add (local.get $table) (i32.shl (local.get $bucket) (i32.const 2))) (i64.const 0))
    (br_if $clear (i32.lt_u (local.tee $bucket (i32.add (local.get $bucket) (i32.const 2))) (local.get $buckets))))
  (loop $next
    (if (local.tee $entry (local.get $last))
      (then
        (local.set $last (i32.load offset=8 (local.get $entry)))
        (local.set $key (i32.load (local.get $entry)))
        (local.set $bucket
          (i32.add (local.get $table)
            (i32.shl (i32.and (i32.shr_u (i32.load (local.get $key)) (i32.const 8)) (i32.sub (local.get $buckets) (i32.const 1))) (i32.const 2))))
        (if (call $has_key (i32.load (local.get $bucket)) (local.get $key))
          (then (return (call $write_parsed (local.get $start) (global.get $json_at) (local.get $shape)))))
        (i32.store offset=8 (local.get $entry) (i32.load (local.get $bucket)))
        (i32.store (local.get $bucket) (local.get $entry))
        (br $next))))
  (local.get $object))

(func $same_key (param $a i32) (param $b i32) (result i32)
  (if (result i32) (i32.eq (i32.load (local.get $a)) (i32.load (local.get $b)))
    (then (call $spells (local.get $a) (i32.load offset=8 (local.get $b)) (i32.load offset=4 (local.get $b))))
    (else (i32.const 0))))

(func $has_key (param $entry i32) (param $key i32) (result i32)
  (loop $next
    (if (local.get $entry)
      (then
        (if (call $same_key (i32.load (local.get $entry)) (local.get $key)) (then (return (i32.const 1))))
        (local.set $entry (i32.load offset=8 (local.get $entry)))
        (br $next))))
  (i32.const 0))

(func $shape_of (param $key i32) (param $shape i32) (result i32)
  (local $pair i32)
  (local.set $pair (i32.add (local.get $shape) (i32.shl (i32.load offset=4 (local.get $shape)) (i32.const 3))))
  (loop $next
    (if (i32.ne (local.get $pair) (local.get $shape))
      (then
        (if (call $same_key (i32.load (local.get $pair)) (local.get $key)) (then (return (i32.load offset=4 (local.get $pair)))))
        (local.set $pair (i32.sub (local.get $pair) (i32.const 8)))
        (br $next))))
  (i32.load (local.get $shape)))

;; The memory reaches a little past what is taken, since bytes are moved eight at a time.
(func $take (param $size i32) (result i32)
  (local $block i32) (local $end i32)
  (local.set $end (i32.add (local.tee $block (i32.load (global.get $shared))) (local.get $size)))
  (if (i32.or (i32.ge_u (i32.add (i32.shr_u (local.get $end) (i32.const 16)) (i32.const 1)) (memory.size)) (i32.lt_u (local.get $end) (local.get $block)))
    (then (call $reserve_page_past (local.get $block) (local.get $end))))
  (i32.store (global.get $shared) (local.get $end))
  (local.get $block))

(func $reserve_page_past (param $block i32) (param $end i32)
  (if (i32.or (i32.lt_u (local.get $end) (local.get $block)) (i32.ge_u (local.get $end) (i32.const 0xffff0000))) (then (call $out_of_memory)))
  (call $reserve (i32.add (local.get $end) (i32.const 0x10000))))

(func $fill_words (param $block i32) (param $first i32) (param $second i32) (param $third i32)
  (i32.store (local.get $block) (local.get $first))
  (i32.store offset=4 (local.get $block) (local.get $second))
  (i32.store offset=8 (local.get $block) (local.get $third)))
