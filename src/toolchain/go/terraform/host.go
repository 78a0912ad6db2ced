package main

import "policycheck/abi"

// The program has no files of its own. The host answers for it, and only from within the repository.
type question struct {
	// Ask is "module" for a module's file names, "text" for a decoded source file, "digest" for that text's digest,
	// "bytes" for any file as it is, "exists" for whether there is a file, and "tree" for every file beneath a folder.
	Ask  string `json:"ask"`
	Path string `json:"path"`
}

type answer struct {
	Names []string `json:"names"`
	Text  string   `json:"text"`
	Bytes []byte   `json:"bytes"`
	// Outside means that the path leads out of the repository, so nothing is known about it.
	Outside bool `json:"outside"`
	// Failure says why the path cannot be read.
	Failure string `json:"failure"`
}

func ask(asked question) (reply answer) {
	if err := abi.Ask(asked, &reply); err != nil {
		panic(err)
	}
	return reply
}
