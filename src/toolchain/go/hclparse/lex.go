package hclparse

import (
	"bytes"
	"unicode/utf8"

	"github.com/apparentlymart/go-textseg/v15/textseg"
	"github.com/hashicorp/hcl/v2"
	syntax "github.com/hashicorp/hcl/v2/hclsyntax"
)

// A lexer's methods give false to decline the text.
type lexer struct {
	source   []byte
	filename string
	at       hcl.Pos
	tokens   syntax.Tokens
	// nesting counts the templates that are open.
	nesting int
}

const (
	deepestNesting = 100
	bytesPerToken  = 3
)

func lex(source []byte, filename string) (syntax.Tokens, bool) {
	l := &lexer{source: source, filename: filename, at: hcl.InitialPos, tokens: make(syntax.Tokens, 0, len(source)/bytesPerToken)}
	if !utf8.Valid(source) || !l.code() {
		return nil, false
	}
	l.emit(syntax.TokenEOF, 0)
	return l.tokens, true
}

func (l *lexer) rest() []byte { return l.source[l.at.Byte:] }

// byteAt gives 0 past the end.
func byteAt(text []byte, index int) byte {
	if index < len(text) {
		return text[index]
	}
	return 0
}

func (l *lexer) emit(kind syntax.TokenType, size int) {
	start, text := l.at, l.rest()[:size]
	l.at.Byte += size
	for len(text) > 0 {
		width := 1
		// A column is one character as people see it, which only text outside ASCII needs tables for.
		if text[0] >= utf8.RuneSelf || byteAt(text, 1) >= utf8.RuneSelf {
			width, _, _ = textseg.ScanGraphemeClusters(text, true)
		}
		if l.at.Column++; text[width-1] == '\n' {
			l.at.Line, l.at.Column = l.at.Line+1, 1
		}
		text = text[width:]
	}
	l.tokens = append(l.tokens, syntax.Token{Type: kind, Bytes: l.source[start.Byte:l.at.Byte], Range: hcl.Range{Filename: l.filename, Start: start, End: l.at}})
}

// code reads to the end of the text, or inside a template to the brace that ends its `${` or `%{`.
func (l *lexer) code() bool {
	for braces := 0; l.at.Byte < len(l.source); {
		text := l.rest()
		switch first := text[0]; {
		case first == ' ' || first == '\t':
			l.at.Byte, l.at.Column = l.at.Byte+1, l.at.Column+1
		case isLetter(first):
			l.emit(syntax.TokenIdent, nameSize(text))
		case isDigit(first):
			l.emit(syntax.TokenNumberLit, numberSize(text))
		case first == '"':
			if !l.quoted() {
				return false
			}
		case first == '<' && byteAt(text, 1) == '<':
			if !l.heredoc() {
				return false
			}
		case l.nesting > 0 && braces == 0 && (first == '}' || first == '~' && byteAt(text, 1) == '}'):
			l.emit(syntax.TokenTemplateSeqEnd, bytes.IndexByte(text, '}')+1)
			return true
		default:
			kind, size := markOrComment(text)
			if size == 0 {
				return false
			}
			if l.emit(kind, size); first == '{' {
				braces++
			} else if first == '}' {
				braces--
			}
		}
	}
	return l.nesting == 0
}

func isLetter(c byte) bool { return c|0x20 >= 'a' && c|0x20 <= 'z' || c == '_' }

func isDigit(c byte) bool { return c >= '0' && c <= '9' }

func nameSize(text []byte) (size int) {
	for size < len(text) && (isLetter(text[size]) || isDigit(text[size]) || text[size] == '-') {
		size++
	}
	return size
}

// numberSize takes in dots and exponents wherever they stand, as HCL does, but a number ends with a digit.
func numberSize(text []byte) (size int) {
	for at := 0; at < len(text); at++ {
		if text[at]|0x20 == 'e' {
			if at++; byteAt(text, at) == '+' || byteAt(text, at) == '-' {
				at++
			}
		} else if text[at] == '.' {
			continue
		}
		if !isDigit(byteAt(text, at)) {
			break
		}
		size = at + 1
	}
	return size
}

// markOrComment gives the size 0 for what is neither.
func markOrComment(text []byte) (syntax.TokenType, int) {
	switch pair := string(text[:min(2, len(text))]); {
	case text[0] == '#' || pair == "//":
		if end := bytes.IndexByte(text, '\n'); end >= 0 {
			return syntax.TokenComment, end + 1
		}
		return syntax.TokenComment, len(text)
	case pair == "/*":
		if end := bytes.Index(text[2:], []byte("*/")); end >= 0 {
			return syntax.TokenComment, end + 4
		}
		return syntax.TokenInvalid, 0
	case pair == ".." && byteAt(text, 2) == '.':
		return syntax.TokenEllipsis, 3
	default:
		if kind := pairedMark(pair); kind != syntax.TokenNil {
			return kind, 2
		}
	}
	switch text[0] {
	case '{', '}', '[', ']', '(', ')', '.', ',', '*', '/', '%', '+', '-', '=', '<', '>', '!', '?', ':', '\n':
		return syntax.TokenType(text[0]), 1
	}
	return syntax.TokenInvalid, 0
}

func pairedMark(pair string) syntax.TokenType {
	switch pair {
	case "==":
		return syntax.TokenEqualOp
	case "!=":
		return syntax.TokenNotEqual
	case ">=":
		return syntax.TokenGreaterThanEq
	case "<=":
		return syntax.TokenLessThanEq
	case "&&":
		return syntax.TokenAnd
	case "||":
		return syntax.TokenOr
	case "::":
		return syntax.TokenDoubleColon
	case "=>":
		return syntax.TokenFatArrow
	case "\r\n":
		return syntax.TokenNewline
	}
	return syntax.TokenNil
}
