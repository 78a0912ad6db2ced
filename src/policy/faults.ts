import type { Place } from "../model/errors.js";
import type { Notice } from "../model/notice.js";

/** A place where OPA's interpreter may give another answer than the compiled policy, with its cause and a rewrite. */
export type Suspect = Place & { message: string };

/** The compiled policy skips these bodies as OPA does, so the user gets a notice. The names are planner/remarks.go's. */
const SKIPPED: Readonly<Record<string, string>> = {
  "indexed-list":
    "after `x in input.list` the index takes x for the list; add the rule `list := input.list`, and test `x in list`",
  "indexed-number": 'the index does not find the key "22" of data by the number 22; convert the number to a string',
  "indexed-glob": "the index misreads a backslash in the pattern or the text of glob.match; use regex.match",
  "indexed-mock": "the index asks the real built-in and not its mock; call the built-in from a function, and mock that",
};

/** The compiled policy cannot copy these, so the interpreter is asked whether they change an answer. */
const SUSPECTED: Readonly<Record<string, string>> = {
  "cached-spelling":
    "OPA's cache takes 1.0 for 1, and answers with whichever came first; spell each number one way, or add 0 to it",
  "cached-literal":
    "OPA reads a set or object that has variables for keys as it is written, unless it has cached it; build it with a comprehension",
  "given-literal":
    "OPA cannot look up a member that a rule writes as a set or with a variable key, until it has cached the rule; test `member in rule`",
  "given-stored-key":
    'OPA finds the key "22" of data by the number 22 here, until it has cached the rule; convert the number to a string',
  "given-output":
    "OPA gives this function the output that a caller wants, and caches what then holds; assign the result to a variable first",
  "changed-data":
    "OPA writes this replacement into the data that an earlier `with` gave; give the whole value in one `with`, using object.union",
  "grown-object":
    "OPA does not find this nested object in a set or among keys, since its hash is out of date; compare it with ==",
  "repeated-key":
    "OPA loses keys such as [1, 2] beside [2, 1], or 1.5 beside 1, when an object gets a key twice; use strings for keys",
};

export function readRemarks(remarks: readonly string[]): { notices: Notice[]; suspects: Suspect[] } {
  const notices: Notice[] = [];
  const suspects: Suspect[] = [];
  for (const remark of remarks) {
    const [, fault = remark, line, file] = /^(\S+) (\d+) (.*)$/s.exec(remark) ?? [];
    const place = file ? { file, line: Number(line) } : {};
    const skipped = SKIPPED[fault];
    if (!skipped) suspects.push({ ...place, message: SUSPECTED[fault] as string });
    else {
      const message = `this rule holds, but OPA's rule index skips it, and so does policycheck: ${skipped}`;
      notices.push({ ...place, code: "skipped-by-index", message });
    }
  }
  return { notices, suspects };
}
