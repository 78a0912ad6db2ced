package planner

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"

	"github.com/open-policy-agent/opa/policycheck/emit"
	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/ir"
)

// fault is a flaw of the interpreter that can change an answer. A plan makes a remark when an evaluation passes one.
// policy/faults.ts has the words for each, and says what the host then does.
type fault string

// A plan copies these faults of the rule index.
const (
	indexedList   fault = "indexed-list"
	indexedNumber fault = "indexed-number"
	indexedGlob   fault = "indexed-glob"
	indexedMock   fault = "indexed-mock"
)

// A plan cannot copy these, since they depend on what the interpreter has cached, or on its hash tables.
const (
	cachedSpelling fault = "cached-spelling"
	cachedLiteral  fault = "cached-literal"
	givenLiteral   fault = "given-literal"
	givenStoredKey fault = "given-stored-key"
	givenOutput    fault = "given-output"
	changedData    fault = "changed-data"
	grownObject    fault = "grown-object"
	repeatedKey    fault = "repeated-key"
)

// WatchPrefix starts the name of each runtime function that may make a remark. It needs no more of a value than the policy reads.
const WatchPrefix = "watch_"

func (b *builder) site(of fault) ir.Operand {
	at := cmp.Or(b.at, &ast.Location{})
	return b.text(string(of) + " " + strconv.Itoa(at.Row) + " " + at.File)
}

func (b *builder) remark(on fault) {
	if b.MakesRemarks {
		b.runtime("remark", b.site(on))
	}
}

// watch shows values to a runtime function, which decides whether they deserve a remark.
func (b *builder) watch(subject string, on fault, values ...ir.Operand) {
	if b.MakesRemarks {
		b.runtime(WatchPrefix+subject, append([]ir.Operand{b.site(on)}, values...)...)
	}
}

// watchArguments looks out for calls whose arguments are equal, but spelled differently.
func (b *builder) watchArguments(head *ast.Head) {
	if len(head.Args) == 0 || !b.MakesRemarks {
		return
	}
	// This is no definition, since the locals that come after it must start out undefined.
	b.at = head.Location
	b.function.Blocks = append(b.function.Blocks, b.nested(func() {
		for i := range head.Args {
			b.watch("argument", cachedSpelling, b.text(strconv.Itoa(i)), emit.Operand(b.function.Params[emit.ImplicitParams+i]))
		}
	}))
}

// Each value has one spelling of this form. engine/heap-writer.ts has the same pattern.
var usualNumber = regexp.MustCompile(`^(0|-?[1-9]\d*|-?(0|[1-9]\d*)\.\d*[1-9])$`)

// watchSpelling has the arguments of all functions watched, if a constant has a number such as 1.0.
func (b *builder) watchSpelling(constant *ast.Term, value ir.Operand) ir.Operand {
	if b.MakesRemarks && hasUnusualNumber(constant) {
		b.runtime(WatchPrefix+"spellings", value)
	}
	return value
}

// watchGivenKeys is for keys that the interpreter binds before it runs a body, where the plan may look them up afterwards.
func (b *builder) watchGivenKeys(keys []ir.Operand) {
	for _, key := range keys {
		if _, varies := key.Value.(ir.Local); varies {
			b.watch("given_key", cachedSpelling, key)
		}
	}
}

func hasUnusualNumber(constant *ast.Term) bool {
	number, isNumber := constant.Value.(ast.Number)
	return isNumber && !usualNumber.MatchString(string(number)) || slices.ContainsFunc(partsOf(constant), hasUnusualNumber)
}

// watchLiteral is for a value that the interpreter uses as it is written, but caches with its variables filled in.
func (b *builder) watchLiteral(value ir.Operand) {
	if b.hasLayout(value) && b.MakesRemarks {
		b.watch("literal", cachedLiteral, value, b.layoutOf(value))
	}
}

// watchGrown is for an object whose members the interpreter has changed in place, down to some level.
func (b *builder) watchGrown(object func() ir.Operand, levels int) {
	if levels > 0 && b.MakesRemarks {
		b.watch("grown", grownObject, object(), b.integer(levels))
	}
}

// watchReplacement is for a `with` that may change a part of what an earlier one gave.
func (b *builder) watchReplacement(target ast.Ref, earlier []*ast.With) {
	isAbove := func(other ast.Ref) bool { return len(other) < len(target) && target.HasPrefix(other) }
	isInner := slices.ContainsFunc(earlier, func(with *ast.With) bool {
		return isAbove(with.Target.Value.(ast.Ref)) && !isConstant(with.Value)
	})
	for _, outer := range b.replaced.targets {
		isInner = isInner || isAbove(outer)
	}
	// Whether the input is replaced is known only at run time.
	if isInner || len(target) > 1 && target[0].Equal(ast.InputRootDocument) {
		b.watch("replacement", changedData, b.storedRoot(), emit.Bool(isInner))
	}
}

// cannotBeGiven says whether a term of a head has variables in a set or a key, which the interpreter never unifies.
func cannotBeGiven(term *ast.Term) bool {
	object, isObject := term.Value.(ast.Object)
	_, isSet := term.Value.(ast.Set)
	return isSet && !term.IsGround() || isObject && !hasConstantKeys(object) || slices.ContainsFunc(partsOf(term), cannotBeGiven)
}
