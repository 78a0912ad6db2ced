/** One condition on the items of a document, in the pieces from which a rule of any style can be made. */
export interface Condition {
  name: string;
  /** The list of items, in Rego. */
  items: string;
  /** An expression that holds when `item` offends. */
  offends: string;
  /** An expression that names `item`. */
  label: string;
}

/** The ways to write one condition as a rule. `@` stands for the condition's name, which keeps helpers apart. */
const STYLES: Readonly<Record<string, string>> = {
  direct: 'deny contains sprintf("%v offends", [LABEL]) if { some item in ITEMS; OFFENDS }',
  constant: 'deny contains "an item offends" if { some item in ITEMS; OFFENDS }',
  numbered: 'deny contains sprintf("Line %d offends", [i]) if { some i, item in ITEMS; OFFENDS }',
  helper: 'deny contains "an item offends" if @_any\n@_any if { some item in ITEMS; OFFENDS }',
  function: 'deny contains "an item offends" if @_in(ITEMS)\n@_in(list) if { some item in list; OFFENDS }',
  remembered: 'deny contains "an item offends" if { @_has(1); @_has(1) }\n@_has(_) if { some item in ITEMS; OFFENDS }',
  counted: 'deny contains "an item offends" if count([item | some item in ITEMS; OFFENDS]) > 0',
  compared: 'deny contains "an item offends" if { found := [1 | some item in ITEMS; OFFENDS]; found != [] }',
  kinds: 'deny contains sprintf("a %s offends", [kind]) if some kind in {"thing" | some item in ITEMS; OFFENDS}',
  member:
    'deny contains "an item offends" if "thing" in @_kinds\n@_kinds contains "thing" if { some item in ITEMS; OFFENDS }',
  every:
    'deny contains "an item offends" if { ITEMS; not @_clean }\n@_clean if { every item in ITEMS { not @_bad(item) } }\n@_bad(item) if { OFFENDS }',
  listed:
    'deny contains sprintf("these offend: %v", [found]) if { found := {LABEL | some item in ITEMS; OFFENDS}; count(found) > 0 }',
  totalled:
    'deny contains sprintf("%d offend", [total]) if { total := sum([1 | some item in ITEMS; OFFENDS]); total > 0 }',
  first: 'deny contains sprintf("%v offends first", [[LABEL | some item in ITEMS; OFFENDS][0]])',
};

export function ruleIds({ name }: Condition): string[] {
  return Object.keys(STYLES).map((style) => `${name}-${style}`);
}

/** Each condition in each style, as a rule with the id `<condition>-<style>`. */
export function policyOf(conditions: readonly Condition[]): string {
  const rules = conditions.flatMap(({ name, items, offends, label }) =>
    Object.entries(STYLES).map(([style, text]) => {
      const parts: Record<string, string> = { "@": `${name}_${style}`, ITEMS: items, OFFENDS: offends, LABEL: label };
      const rule = text.replace(/@|ITEMS|OFFENDS|LABEL/g, (word) => parts[word] as string);
      return `# METADATA\n# custom: {id: ${name}-${style}}\n${rule}\n`;
    }),
  );
  return `package main\n\n${rules.join("\n")}`;
}
