import { DEFAULT_SCALAR_STYLE_RULES, dump, SCALAR_STYLE, type ScalarStyleRule } from "js-yaml";

/** js-yaml quotes text that holds a tab, which would put each module on one line where nobody can review it. */
const regoAsBlock: ScalarStyleRule = (layout) => {
  const { value } = layout.node;
  if (/^(#|package ).*\n/.test(value) && !/[^\t\n\p{L}\p{M}\p{N}\p{P}\p{S} ]/u.test(value))
    layout.style = SCALAR_STYLE.LITERAL_BLOCK;
};

/** Fields that are undefined are left out. */
export function yamlStream(objects: readonly object[]): string {
  const scalarStyleRules = [regoAsBlock, ...Object.values(DEFAULT_SCALAR_STYLE_RULES)];
  const options = { lineWidth: -1, noRefs: true, skipInvalid: true, scalarStyleRules };
  return objects.map((object) => `---\n${dump(object, options)}`).join("");
}
