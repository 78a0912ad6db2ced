import fc from "fast-check";
import { formatReport } from "policycheck";
import { expect, test } from "vitest";
import { filledWith, finding, formats, reportOf } from "./sample.js";

const pieces = ["\n", "\r", "\r\n", " ", "\t", "#", "##", "vso", "[", "[injected]", ":", "::", "::injected::", "\\"];
const awkward = fc
  .array(fc.constantFrom(...pieces, "\x1b[2J", "\x9b", "\0", "\u202e", "\u2028", "\ud800", "x"), { maxLength: 8 })
  .map((parts) => parts.join(""));

const withMessage = (message: string) => reportOf([finding({ message })]);

test.each(formats)("%s lets no text command a terminal or a CI runner", (format) => {
  const holds = (text: string) => {
    const output = formatReport(format, filledWith(text), { sourceText: () => text, width: 40 });
    expect(output).not.toMatch(/(?![\t\n]|\r\n)[\p{Cc}\u202e]/u);
    expect(output).not.toMatch(/##(vso)?\[injected/);
    expect(output).not.toMatch(/^\s*::injected/m);
  };
  const examples: [string][] = [["##vso[injected]"], ["a ##[injected]"], ["::injected::"], ["a\n  ::injected::"]];
  fc.assert(fc.property(awkward, holds), { seed: 1, numRuns: 300, examples });
});

test("json keeps the exact text", () => {
  const holds = (text: string) => {
    expect(JSON.parse(formatReport("json", withMessage(text)))[0].failures[0].msg).toBe(text.toWellFormed());
  };
  fc.assert(fc.property(awkward, holds), { seed: 1, examples: [["##vso[injected]"]] });
});

test("stdout leaves harmless text as it is", () => {
  expect(formatReport("stdout", withMessage("::/0 is open\n\t## see [1]"))).toContain("- ::/0 is open\n\t## see [1]\n");
});

test.each([
  ["tap", "x # TODO later", "- x \\# TODO later\n"],
  ["tap", "x \\#skip", "- x \\\\\\#skip\n"],
  ["tap", "see #12\nok 2", "- see #12\\nok 2\n"],
  ["junit", "\0\x1b\ud800\uffff😀]]>", ">\ufffd\ufffd\ufffd\ufffd😀]]&gt;</failure>"],
  ["github", "100%0A\r\nb", "::100%250A%0D%0Ab\n"],
  ["azuredevops", "100%0A\nb", "--> 100%AZP250A%0Ab\n"],
  ["sarif", "{0} [a](b) {x}", '"text":"{{0}} [a\\\\](b) {x}"'],
  ["markdown", "a|b\n<i>*c*</i> `d`", "| a\\|b<br>\\<i\\>\\*c\\*\\</i\\> &#96;d&#96; |"],
  ["markdown", "![x](http://a.test) www.b.test @team", "| !\\[x\\](http\\://a.test) www\\.b.test `@team` |"],
] as const)("%s escapes %j", (format, message, expected) => {
  expect(formatReport(format, withMessage(message))).toContain(expected);
});

test("github escapes a file name's separators", () => {
  expect(formatReport("github", filledWith("a,b:c"))).toContain("::error file=a%2Cb%3Ac,line=1::");
});

test("prometheus escapes label values", () => {
  expect(formatReport("prometheus", filledWith('a"b\\c\nd'))).toContain(
    '{namespace="a\\"b\\\\c\\nd",action="deny"} 1\n',
  );
});

test("only web addresses become links", () => {
  const report = filledWith("javascript:alert(1)");
  expect(formatReport("html", report)).not.toContain('href="javascript');
  expect(formatReport("markdown", report)).not.toContain("](");
  expect(formatReport("sarif", report)).not.toContain("helpUri");
  expect(formatReport("markdown", filledWith("https://a.test/x) |y"))).toContain("](https://a.test/x%29%20%7Cy)");
});
