;; An allocator with a free list for each size. OPA's pads a 24-byte number to 76 bytes, searches one
;; long list for large blocks, and grows memory a page at a time.
;;
;; A block is preceded by its size class: its size in words up to 64, and beyond that 64 + log2(bytes).

;; What the host reads and writes (engine/layout.ts).
;;   0: the end of the heap   4, 8: the batch's bounds   12: the batch's current call   16: the free lists
(global $shared (mut i32) (i32.const 0))
;; Counts heap resets, after which no address from before is good.
(global $epoch (mut i32) (i32.const 1))

(func (export "policycheck_shared") (result i32) (global.get $shared))

(func (export "replace opa_malloc_init") (param $base i32)
  (global.set $shared (call $align (local.get $base)))
  (call $reserve (i32.add (global.get $shared) (i32.const 416)))
  (i32.store (global.get $shared) (i32.add (global.get $shared) (i32.const 416))))

(func (export "replace opa_heap_ptr_get") (result i32) (i32.load (global.get $shared)))

(func (export "replace opa_heap_ptr_set") (param $end i32)
  (call $opa_heap_ptr_set (local.get $end))
  (global.set $epoch (i32.add (global.get $epoch) (i32.const 1)))
  (i32.store (global.get $shared) (call $align (local.get $end)))
  (memory.fill (i32.add (global.get $shared) (i32.const 16)) (i32.const 0) (i32.const 400)))

;; OPA stashes free blocks only to reuse them after a reset. This allocator forgets them, so both functions do nothing.
(func (export "replace opa_heap_blocks_stash") (export "replace opa_heap_blocks_restore"))

(func $malloc (export "replace opa_malloc") (param $size i32) (result i32)
  (local $class i32) (local $list i32) (local $block i32) (local $end i32)
  (local.set $class
    (if (result i32) (i32.le_u (local.get $size) (i32.const 256))
      (then (i32.add (i32.shr_u (i32.add (local.get $size) (i32.const 3)) (i32.const 2)) (i32.eqz (local.get $size))))
      (else (i32.sub (i32.const 96) (i32.clz (i32.sub (local.get $size) (i32.const 1)))))))
  (local.set $list (call $free_list (local.get $class)))
  (if (local.tee $block (i32.load (local.get $list)))
    (then (i32.store (local.get $list) (i32.load (local.get $block))))
    (else
      (local.set $block (i32.add (i32.load (global.get $shared)) (i32.const 4)))
      (local.set $end (i32.add (local.get $block) (call $capacity (local.get $class))))
      (if (i32.or (i32.lt_u (local.get $end) (local.get $block)) (i32.eq (local.get $class) (i32.const 96)))
        (then (call $out_of_memory)))
      (if (i32.ge_u (i32.shr_u (local.get $end) (i32.const 16)) (memory.size))
        (then (call $reserve (local.get $end))))
      (i32.store (global.get $shared) (local.get $end))
      (i32.store (i32.sub (local.get $block) (i32.const 4)) (local.get $class))))
  ;; A value keeps its hash in this word.
  (i32.store (local.get $block) (i32.const 0))
  (local.get $block))

(func $free (export "replace opa_free") (export "replace opa_free_bulk") (param $block i32)
  (local $list i32)
  (if (local.get $block)
    (then
      (local.set $list (call $free_list (i32.load (i32.sub (local.get $block) (i32.const 4)))))
      (i32.store (local.get $block) (i32.load (local.get $list)))
      (i32.store (local.get $list) (local.get $block)))))

(func $realloc (export "replace opa_realloc") (param $old i32) (param $size i32) (result i32)
  (local $held i32) (local $new i32)
  (if (i32.eqz (local.get $old)) (then (return (call $malloc (local.get $size)))))
  (local.set $held (call $capacity (i32.load (i32.sub (local.get $old) (i32.const 4)))))
  (if (i32.le_u (local.get $size) (local.get $held)) (then (return (local.get $old))))
  (memory.copy (local.tee $new (call $malloc (local.get $size))) (local.get $old) (local.get $held))
  (call $free (local.get $old))
  (local.get $new))

;; Makes memory reach past $end, doubling it where that is possible.
(func $reserve (export "policycheck_reserve") (param $end i32)
  (local $pages i32)
  (local.set $pages (i32.sub (i32.add (i32.shr_u (local.get $end) (i32.const 16)) (i32.const 1)) (memory.size)))
  (if (i32.le_s (local.get $pages) (i32.const 0)) (then (return)))
  (if (i32.ge_s (memory.grow (i32.add (local.get $pages) (memory.size))) (i32.const 0)) (then (return)))
  (if (i32.ge_s (memory.grow (i32.add (local.get $pages) (i32.const 1024))) (i32.const 0)) (then (return)))
  (call $out_of_memory))

(func $out_of_memory
  ;; "no room", in the free lists, which will not be needed again.
  (i64.store offset=16 (global.get $shared) (i64.const 0x006d6f6f72206f6e))
  (call $opa_abort (i32.add (global.get $shared) (i32.const 16)))
  (unreachable))

(func $free_list (param $class i32) (result i32)
  (i32.add (i32.add (global.get $shared) (i32.const 16)) (i32.shl (local.get $class) (i32.const 2))))

(func $capacity (param $class i32) (result i32)
  (select
    (i32.shl (local.get $class) (i32.const 2))
    (i32.shl (i32.const 1) (local.get $class))
    (i32.le_u (local.get $class) (i32.const 64))))

(func $align (param $address i32) (result i32)
  (i32.and (i32.add (local.get $address) (i32.const 3)) (i32.const -4)))
