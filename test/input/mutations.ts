import fc from "fast-check";

const MARKS = [..." \n\t:-#'\"\\[]{},|>?&*!=<$%/.0é", "\n  ", ": ", "- ", " #", "<<", "---\n", "\0", "\u2028"];

/** The text with a few pieces cut out, and a few marks of syntax put in. */
export function mutationsOf(text: string): fc.Arbitrary<string> {
  const edit = fc.tuple(fc.nat(), fc.constantFrom(0, 0, 1, 2, 9), fc.constantFrom("", "", "", ...MARKS));
  return fc.array(edit, { minLength: 1, maxLength: 3 }).map((edits) =>
    edits.reduce((edited, [place, cut, mark]) => {
      const at = place % (edited.length + 1);
      return edited.slice(0, at) + mark + edited.slice(at + cut);
    }, text),
  );
}
