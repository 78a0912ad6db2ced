package hclparse

import (
	"bytes"
	"unicode/utf8"

	syntax "github.com/hashicorp/hcl/v2/hclsyntax"
)

func (l *lexer) quoted() bool {
	l.emit(syntax.TokenOQuote, 1)
	for {
		text := l.rest()
		size := 0
		for size < len(text) && !endsLiteral(text[size]) && text[size] != '"' {
			if text[size] == '\\' {
				if size++; size == len(text) || isLineEnd(text[size]) {
					return false
				}
			}
			size++
		}
		switch {
		case size > 0:
			l.emit(syntax.TokenQuotedLit, size)
		case byteAt(text, 0) == '"':
			l.emit(syntax.TokenCQuote, 1)
			return true
		case !l.sequence(syntax.TokenQuotedLit):
			return false
		}
	}
}

func (l *lexer) heredoc() bool {
	text, start := l.rest(), 2
	if byteAt(text, start) == '-' {
		start++
	}
	marker := text[start : start+nameSize(text[start:])]
	newline := newlineSize(text[start+len(marker):])
	if !isLetter(byteAt(marker, 0)) || newline == 0 {
		return false
	}
	l.emit(syntax.TokenOHeredoc, start+len(marker)+newline)
	for startsLine := true; ; {
		text, size := l.rest(), 0
		for size < len(text) && !endsLiteral(text[size]) {
			size++
		}
		newline := newlineSize(text[size:])
		switch {
		case newline > 0 && startsLine && bytes.Equal(bytes.TrimSpace(text[:size]), marker):
			l.emit(syntax.TokenCHeredoc, size)
			l.emit(syntax.TokenNewline, newline)
			return true
		case size+newline > 0:
			l.emit(syntax.TokenStringLit, size+newline)
		case !l.sequence(syntax.TokenStringLit):
			return false
		}
		startsLine = newline > 0
	}
}

// sequence reads what starts with `$` or `%` in a template: code in braces, its escaped form, or the sign alone.
func (l *lexer) sequence(literal syntax.TokenType) bool {
	text := l.rest()
	sign, next := byteAt(text, 0), byteAt(text, 1)
	if sign != '$' && sign != '%' {
		return false
	}
	if next == '{' {
		kind := syntax.TokenTemplateInterp
		if sign == '%' {
			kind = syntax.TokenTemplateControl
		}
		l.emit(kind, withTrimMark(text, 2))
		l.nesting++
		isCommon := l.nesting < deepestNesting && l.code()
		l.nesting--
		return isCommon
	}
	size, after := 1, 2
	if next == sign && byteAt(text, 2) == '{' {
		size = withTrimMark(text, 3)
		after = size
	} else if next >= utf8.RuneSelf || endsLiteral(next) {
		return false
	}
	// HashiCorp's lexer has ways of its own at the end of a heredoc's line.
	if after >= len(text) || literal == syntax.TokenStringLit && isLineEnd(text[after]) {
		return false
	}
	l.emit(literal, size)
	return true
}

func withTrimMark(text []byte, size int) int {
	if byteAt(text, size) == '~' {
		return size + 1
	}
	return size
}

func newlineSize(text []byte) int {
	if byteAt(text, 0) == '\n' {
		return 1
	}
	if byteAt(text, 0) == '\r' && byteAt(text, 1) == '\n' {
		return 2
	}
	return 0
}

func isLineEnd(c byte) bool { return c == '\n' || c == '\r' }

func endsLiteral(c byte) bool { return c == '$' || c == '%' || isLineEnd(c) }
