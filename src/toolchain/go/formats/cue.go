package main

import (
	"regexp"
	"strings"

	"cuelang.org/go/cue"
	"cuelang.org/go/cue/errors"
	"cuelang.org/go/internal/core/runtime"

	// These are CUE's standard library without its `tool` packages, which only `cue cmd` can run, and without
	// encoding/openapi. cuecontext would bring in all of it, with an HTTP client and every file type that CUE reads.
	_ "cuelang.org/go/pkg/crypto/ed25519"
	_ "cuelang.org/go/pkg/crypto/hmac"
	_ "cuelang.org/go/pkg/crypto/md5"
	_ "cuelang.org/go/pkg/crypto/sha1"
	_ "cuelang.org/go/pkg/crypto/sha256"
	_ "cuelang.org/go/pkg/crypto/sha512"
	_ "cuelang.org/go/pkg/encoding/base64"
	_ "cuelang.org/go/pkg/encoding/csv"
	_ "cuelang.org/go/pkg/encoding/hex"
	_ "cuelang.org/go/pkg/encoding/json"
	_ "cuelang.org/go/pkg/encoding/toml"
	_ "cuelang.org/go/pkg/encoding/yaml"
	_ "cuelang.org/go/pkg/html"
	_ "cuelang.org/go/pkg/list"
	_ "cuelang.org/go/pkg/math"
	_ "cuelang.org/go/pkg/math/bits"
	_ "cuelang.org/go/pkg/net"
	_ "cuelang.org/go/pkg/path"
	_ "cuelang.org/go/pkg/regexp"
	_ "cuelang.org/go/pkg/strconv"
	_ "cuelang.org/go/pkg/strings"
	_ "cuelang.org/go/pkg/struct"
	_ "cuelang.org/go/pkg/text/tabwriter"
	_ "cuelang.org/go/pkg/text/template"
	_ "cuelang.org/go/pkg/time"
	_ "cuelang.org/go/pkg/uuid"

	"policycheck/parsing"
)

func init() { parsing.Register("cue", parseCUE) }

// As in conftest, a file stands alone: it may import the standard library and nothing else.
func parseCUE(input parsing.Request) (parsing.Parsed, error) {
	value := (*cue.Context)(runtime.New()).CompileString(input.Text)
	encoded, err := value.MarshalJSON()
	if err == nil {
		return parsing.Parsed{JSON: string(encoded)}, nil
	}
	// Validation gives the same fault without the wrapping that marshalling adds.
	if invalid := value.Validate(cue.Concrete(true)); invalid != nil {
		err = invalid
	}
	return parsing.Parsed{}, cueProblem(errors.Errors(err)[0])
}

func cueProblem(fault errors.Error) error {
	line := 0
	for _, position := range errors.Positions(fault) {
		line = max(line, position.Line())
	}
	// The arguments of the message are the file's values, so they are left out.
	format, _ := fault.Msg()
	message := strings.TrimRight(regexp.MustCompile(`%[-+#\[\]\d]*[a-zA-Z]`).ReplaceAllString(format, "…"), ":")
	if regexp.MustCompile(`"(tool|encoding/openapi)\b`).MatchString(fault.Error()) && strings.Contains(message, "package") {
		message = "importing tool or encoding/openapi is not supported"
	} else if strings.Contains(message, "package") && strings.Contains(fault.Error(), "import") {
		message = "a file may import only CUE's standard library; check what `cue export` prints for its package"
	} else if message == "" || message == "…" {
		message = "a value cannot be worked out"
	}
	return parsing.Problem(message, line)
}
