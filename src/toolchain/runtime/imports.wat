;; The files of this folder form one module, which link.ts joins to each compiled policy.
;; An export named "replace X" takes the place of OPA's function X. An import is always OPA's own version.
;;
;; OPA's values, by byte offset (its wasm/src/value.h). Byte 0 is the type.
;;   1 null
;;   2, 9 boolean  1: value
;;   3 number      1: 1 for an i64 at 8, 2 for text at 8 with its length at 12
;;   4, 8 string   4: length, 8: bytes. Type 8 is never freed.
;;   5 array       4: (index, member) pairs, 8: length, 12: capacity
;;   6 object      4: buckets, 8: bucket count, 12: length. A bucket is a list of (key, value, next).
;;   7 set         the same, with lists of (member, next)

(import "opa" "eval" (func $opa_eval_entrypoint (param i32) (result i32)))
(import "opa" "opa_abort" (func $opa_abort (param i32)))
(import "opa" "opa_array_append" (func $opa_array_append (param i32 i32)))
(import "opa" "opa_array_with_cap" (func $opa_array_with_cap (param i32) (result i32)))
(import "opa" "opa_boolean" (func $opa_boolean (param i32) (result i32)))
(import "opa" "opa_builtin0" (func $opa_builtin0 (param i32 i32) (result i32)))
(import "opa" "opa_builtin3" (func $opa_builtin3 (param i32 i32 i32 i32 i32) (result i32)))
(import "opa" "opa_builtin4" (func $opa_builtin4 (param i32 i32 i32 i32 i32 i32) (result i32)))
(import "opa" "opa_heap_ptr_set" (func $opa_heap_ptr_set (param i32)))
(import "opa" "opa_json_dump" (func $opa_json_dump (param i32) (result i32)))
(import "opa" "opa_number_to_bf" (func $opa_number_to_bf (param i32) (result i32)))
(import "opa" "opa_object" (func $opa_object (result i32)))
(import "opa" "opa_object_insert" (func $opa_object_insert (param i32 i32 i32)))
(import "opa" "opa_set" (func $opa_set (result i32)))
(import "opa" "opa_string_terminated" (func $opa_string_terminated (param i32) (result i32)))
(import "opa" "opa_unicode_decode_utf8" (func $opa_unicode_decode_utf8 (param i32 i32 i32 i32) (result i32)))
(import "opa" "opa_value_compare" (func $compare (param i32 i32) (result i32)))
(import "opa" "opa_value_get" (func $opa_value_get (param i32 i32) (result i32)))
(import "opa" "opa_value_iter" (func $opa_value_iter (param i32 i32) (result i32)))
(import "opa" "opa_value_parse" (func $opa_value_parse (param i32 i32) (result i32)))
(import "opa" "memory" (memory 1))
