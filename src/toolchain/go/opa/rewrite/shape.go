package rewrite

import "encoding/json"

// Shape is the part of a value that a policy can tell from any other. The host need not copy in the rest.
type Shape struct {
	whole bool
	keys  map[string]*Shape
	// What is read of a member whose key or index is not a constant.
	any   *Shape
	depth int
}

// A read below this depth counts as reading the whole value there, which bounds the analysis.
const deepestShape = 12

func (s *Shape) member(key *string) *Shape {
	if s.depth == deepestShape {
		s.whole = true
		return s
	}
	if key == nil {
		if s.any == nil {
			s.any = &Shape{depth: s.depth + 1}
		}
		return s.any
	}
	if s.keys == nil {
		s.keys = map[string]*Shape{}
	}
	if s.keys[*key] == nil {
		s.keys[*key] = &Shape{depth: s.depth + 1}
	}
	return s.keys[*key]
}

func (s *Shape) include(other *Shape) {
	s.whole = s.whole || other.whole
	if other.any != nil {
		s.member(nil).include(other.any)
	}
	for key, shape := range other.keys {
		s.member(&key).include(shape)
	}
}

// MarshalJSON gives the form that toolchain/shape.ts reads, in which a named key's shape includes that of any key.
func (s *Shape) MarshalJSON() ([]byte, error) {
	if s.whole {
		return []byte("null"), nil
	}
	form := map[string]any{}
	keys, shapes := sortedKeys(s.keys), []*Shape{}
	for _, key := range keys {
		if s.any != nil {
			s.keys[key].include(s.any)
		}
		shapes = append(shapes, s.keys[key])
	}
	form["keys"], form["shapes"] = keys, shapes
	if s.any != nil {
		form["any"] = s.any
	}
	return json.Marshal(form)
}

// Reads is what one entrypoint asks of the top level of its input.
type Reads struct {
	Keys []string `json:"keys"`
	// It also loops over the input, or uses it whole.
	Open bool `json:"open"`
}
