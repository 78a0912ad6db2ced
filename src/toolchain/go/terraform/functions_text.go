package main

import (
	"bytes"
	"compress/gzip"
	"crypto/md5"
	"crypto/sha1"
	"crypto/sha256"
	"crypto/sha512"
	"encoding/base64"
	"encoding/hex"
	"errors"
	"hash"
	"net/url"
	"path"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/google/uuid"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/function"
	"github.com/zclconf/go-cty/cty/function/stdlib"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
)

// Each digest is a function of a string, and with "file" before its name a function of a file.
var digests = map[string]func([]byte) string{
	"md5":          digest(md5.New, hex.EncodeToString),
	"sha1":         digest(sha1.New, hex.EncodeToString),
	"sha256":       digest(sha256.New, hex.EncodeToString),
	"sha512":       digest(sha512.New, hex.EncodeToString),
	"base64sha256": digest(sha256.New, base64.StdEncoding.EncodeToString),
	"base64sha512": digest(sha512.New, base64.StdEncoding.EncodeToString),
}

func digest(start func() hash.Hash, encode func([]byte) string) func([]byte) string {
	return func(content []byte) string {
		state := start()
		state.Write(content)
		return encode(state.Sum(nil))
	}
}

func textFunctions() functionTable {
	table := functionTable{
		"base64decode":     onKnownValues(cty.String, base64Decode, cty.String),
		"base64encode":     ofText(func(text string) string { return base64.StdEncoding.EncodeToString([]byte(text)) }),
		"base64gzip":       ofText(base64Gzip),
		"basename":         ofText(path.Base),
		"dirname":          ofText(path.Dir),
		"endswith":         textTest(strings.HasSuffix),
		"replace":          onKnownValues(cty.String, replace, cty.String, cty.String, cty.String),
		"startswith":       textTest(strings.HasPrefix),
		"strcontains":      textTest(strings.Contains),
		"textdecodebase64": withEncoding(decodeText),
		"textencodebase64": withEncoding(encodeText),
		"timecmp":          onKnownValues(cty.Number, compareTimes, cty.String, cty.String),
		"urlencode":        ofText(url.QueryEscape),
		"uuidv5":           onKnownValues(cty.String, namedUUID, cty.String, cty.String),
	}
	for name, compute := range digests {
		table[name] = ofText(func(text string) string { return compute([]byte(text)) })
	}
	return table
}

func ofText(change func(string) string) function.Function {
	return onKnownValues(cty.String, func(arguments []cty.Value) (cty.Value, error) {
		return cty.StringVal(change(arguments[0].AsString())), nil
	}, cty.String)
}

func textTest(test func(text, part string) bool) function.Function {
	return onKnownValues(cty.Bool, func(arguments []cty.Value) (cty.Value, error) {
		return cty.BoolVal(test(arguments[0].AsString(), arguments[1].AsString())), nil
	}, cty.String, cty.String)
}

func validText(content []byte) (cty.Value, error) {
	if !utf8.Valid(content) {
		return cty.NilVal, plainError("the content is not UTF-8")
	}
	return cty.StringVal(string(content)), nil
}

func base64Decode(arguments []cty.Value) (cty.Value, error) {
	return decodeText(arguments[0].AsString(), encoding.Nop)
}

func base64Gzip(text string) string {
	var packed bytes.Buffer
	writer := gzip.NewWriter(&packed)
	writer.Write([]byte(text))
	// Terraform's output has the empty block that a flush writes.
	writer.Flush()
	writer.Close()
	return base64.StdEncoding.EncodeToString(packed.Bytes())
}

// A pattern between slashes is a regular expression.
func replace(arguments []cty.Value) (cty.Value, error) {
	if pattern := arguments[1].AsString(); len(pattern) > 1 && pattern[0] == '/' && pattern[len(pattern)-1] == '/' {
		return stdlib.RegexReplace(arguments[0], cty.StringVal(pattern[1:len(pattern)-1]), arguments[2])
	}
	return stdlib.Replace(arguments[0], arguments[1], arguments[2])
}

// The tables of other encodings would add a megabyte to the program, so their results are unknown.
var encodings = map[string]encoding.Encoding{
	"UTF-8":    unicode.UTF8,
	"UTF-16LE": unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
	"UTF-16BE": unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
}

func withEncoding(recode func(string, encoding.Encoding) (cty.Value, error)) function.Function {
	return onKnownValues(cty.String, func(arguments []cty.Value) (cty.Value, error) {
		if named := encodings[strings.ToUpper(arguments[1].AsString())]; named != nil {
			return recode(arguments[0].AsString(), named)
		}
		return cty.UnknownVal(cty.String), nil
	}, cty.String, cty.String)
}

func encodeText(text string, target encoding.Encoding) (cty.Value, error) {
	encoded, err := target.NewEncoder().Bytes([]byte(text))
	return cty.StringVal(base64.StdEncoding.EncodeToString(encoded)), err
}

func decodeText(text string, source encoding.Encoding) (cty.Value, error) {
	encoded, err := base64.StdEncoding.DecodeString(text)
	if err != nil {
		return cty.NilVal, plainError("the text is not base64")
	}
	decoded, err := source.NewDecoder().Bytes(encoded)
	if err != nil {
		return cty.NilVal, err
	}
	return validText(decoded)
}

func compareTimes(arguments []cty.Value) (cty.Value, error) {
	first, firstErr := time.Parse(time.RFC3339, arguments[0].AsString())
	second, secondErr := time.Parse(time.RFC3339, arguments[1].AsString())
	return cty.NumberIntVal(int64(first.Compare(second))), errors.Join(firstErr, secondErr)
}

func namedUUID(arguments []cty.Value) (cty.Value, error) {
	named := map[string]uuid.UUID{"dns": uuid.NameSpaceDNS, "url": uuid.NameSpaceURL, "oid": uuid.NameSpaceOID, "x500": uuid.NameSpaceX500}
	space, isNamed := named[arguments[0].AsString()]
	var err error
	if !isNamed {
		space, err = uuid.Parse(arguments[0].AsString())
	}
	return cty.StringVal(uuid.NewSHA1(space, []byte(arguments[1].AsString())).String()), err
}
