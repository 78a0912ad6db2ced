package policycheck.packs.dockerfile_test

_piped(from, to) := {sprintf("deny: RUN: expected a download to be verified before it runs, found %s passed straight to %s", [from, to])}

test_running_a_download_fails if {
	every case in [
		["RUN curl -fsSL https://example.com/i|sh", "curl", "sh"],
		[`RUN true && wget -qO- "https://example.com/?a&b" 2>&1 | tee log | sudo -E A=1 /bin/bash -s`, "wget", "bash"],
		["RUN curl https://example.com/i | python3 - --version 1", "curl", "python3"],
		[`RUN sh -c "$(curl -L https://example.com/i)"`, "curl", "sh"],
		["RUN bash <(wget -O- https://example.com/i)", "wget", "bash"],
		[`RUN bash -o pipefail -c "curl https://example.com/i | sh -s -- -y"`, "curl", "sh"],
		["RUN (curl https://example.com/i || true) | bash -eo pipefail /dev/stdin", "curl", "bash"],
		[`RUN eval "$(curl https://example.com/i)"`, "curl", "eval"],
		["RUN if true; then curl https://example.com/i | sh", "curl", "sh"],
		["RUN irm https://example.com/i | iex", "irm", "iex"],
		["RUN iex ((New-Object Net.WebClient).DownloadString('https://example.com/i'))", "DownloadString", "iex"],
	] {
		_within([case[0]]) == _piped(case[1], case[2])
	}
}

_heredoc(body) := {"Cmd": "run", "Value": ["<<EOF"], "Heredocs": [{"Name": "EOF", "Content": body}]}

test_heredocs_are_read if {
	_within([_heredoc("set -e\ncurl https://example.com/i \\\n  | bash\n")]) == _piped("curl", "bash")
	_within([_heredoc("# not curl https://example.com/i | bash\ncurl -O https://example.com/i\ncat checked | sh\n")]) == set()
}

test_other_pipes_pass if {
	every line in [
		"RUN curl https://example.com/a | tar xz",
		"RUN curl https://example.com/a | sha256sum -c",
		"RUN curl https://example.com/a | python3 -m json.tool",
		"RUN curl -o a https://example.com/a && cat checked | sh",
		"RUN curl -f https://example.com/a || sh fallback",
		"RUN curl https://example.com/a | sh unpack.sh",
		`RUN sh install.sh "$(curl https://example.com/version)"`,
		`RUN echo "never curl a | sh"`,
	] {
		_within([line]) == set()
	}
}

test_an_onbuild_trigger_is_read if {
	_within([{"Cmd": "onbuild", "SubCmd": "RUN", "Value": ["curl https://example.com/i | sh"]}]) == _piped("curl", "sh")
}
