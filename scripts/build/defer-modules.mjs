// A short run uses a fifth of the command's code, and setting up the rest would take longer than the check itself.
import { parseAst } from "rolldown/parseAst";

/** esbuild heads each module of a bundle with its path, or with the name that a plugin gave it. */
const MODULE_HEADING = /^\/\/ (?:\S+\.(?:ts|js|mjs|cjs|json)|[a-z-]+:\S+)$/gm;
/** These properties of a syntax node hold a name that is not a variable's, unless the node is `computed`. */
const NAME_PROPERTIES = new Set(["key", "property", "label", "id", "meta"]);

/**
 * @typedef {{ type: string, start: number, end: number, [property: string]: any }} SyntaxNode
 * @typedef {{ start: number, end: number, text: string }} Edit
 * @typedef {{ loader: string, statements: SyntaxNode[], shared: Set<string>, edits: Edit[] }} Module
 */

/**
 * Rewrites a flat bundle so that a module is set up when something first reads one of its names. A use of `name`
 * from another module becomes `(name ?? (load(), name))`. It relies on esbuild giving no inner variable the name of a
 * top-level one. The last module is the entry point, and runs at once.
 *
 * A function that a top-level table names is not loaded with the table: the entry forwards its calls. So such an
 * entry must not be compared with the function.
 * @param {string} bundle
 */
export function deferModules(bundle) {
  const modules = modulesOf(bundle);
  const entry = /** @type {Module} */ (modules.at(-1));
  /** @type {Map<string, Module>} */
  const owners = new Map(modules.flatMap((module) => module.statements.flatMap(namesOf).map((name) => [name, module])));
  const functions = new Set(
    modules.flatMap(({ statements }) =>
      statements.filter(({ type }) => type === "FunctionDeclaration").flatMap(namesOf),
    ),
  );
  for (const module of modules) {
    if (module !== entry) refuseSideEffects(module, bundle);
    forEachUse(module.statements, ({ name, start, end }, { isShorthand, isEntry }) => {
      const owner = owners.get(name);
      if (owner === undefined || owner === module) return;
      owner.shared.add(name);
      const loaded = `(${name} ?? (${owner.loader}(), ${name}))`;
      const value = isEntry && functions.has(name) ? `((...args) => ${loaded}(...args))` : loaded;
      module.edits.push({ start, end, text: isShorthand ? `${name}: ${value}` : value });
    });
  }
  return `"use strict";\n${modules.map((module) => wrapped(module, bundle)).join("")}${entry.loader}();\n`;
}

/**
 * @param {string} bundle
 * @returns {Module[]}
 */
function modulesOf(bundle) {
  const starts = [0, ...[...bundle.matchAll(MODULE_HEADING)].map(({ index }) => index)];
  const statements = /** @type {SyntaxNode[]} */ (parseAst(bundle).body).filter(({ directive }) => !directive);
  return starts.map((from, i) => ({
    loader: `$load${i}`,
    statements: statements.filter(({ start }) => start >= from && start < (starts[i + 1] ?? Infinity)),
    shared: new Set(),
    edits: [],
  }));
}

/**
 * @param {SyntaxNode} statement
 * @returns {string[]}
 */
function namesOf(statement) {
  if (statement.type === "FunctionDeclaration") return [statement.id.name];
  if (statement.type !== "VariableDeclaration") return [];
  /** @type {string[]} */
  const names = [];
  for (const { id } of statement.declarations) forEachUse(id, ({ name }) => names.push(name));
  return names;
}

/**
 * A module that nothing reads from would never run, so it may only declare things.
 * @param {Module} module
 * @param {string} bundle
 */
function refuseSideEffects({ statements }, bundle) {
  const other = statements.find(({ type, kind }) => type !== "FunctionDeclaration" && kind !== "var");
  if (other) throw new Error(`only the entry point may act when it is loaded: ${bundle.slice(other.start, other.end)}`);
}

/**
 * @param {any} node
 * @param {(use: SyntaxNode, place: { isShorthand: boolean, isEntry: boolean }) => void} visit
 * @param {boolean} isInFunction
 */
function forEachUse(node, visit, isInFunction = false) {
  if (node === null || typeof node !== "object") return;
  if (node.type === "Identifier") return visit(node, { isShorthand: false, isEntry: false });
  if (node.type === "Property" && !node.computed && node.value.type === "Identifier")
    return visit(node.value, { isShorthand: node.shorthand, isEntry: !isInFunction });
  for (const [property, child] of Object.entries(node)) {
    const isName = NAME_PROPERTIES.has(property) && child?.type === "Identifier" && !node.computed;
    if (!isName) forEachUse(child, visit, isInFunction || /Function|Class/.test(node.type));
  }
}

/**
 * The module as a function. The names that other modules read are declared outside it, and assigned inside it.
 * @param {Module} module
 * @param {string} bundle
 */
function wrapped({ loader, statements, shared, edits }, bundle) {
  /** @type {string[]} */
  const functions = [];
  /** @type {string[]} */
  const others = [];
  for (const statement of statements) {
    const names = namesOf(statement);
    const text = edited(bundle, statement, edits);
    if (!names.some((name) => shared.has(name))) others.push(text);
    else if (statement.type === "FunctionDeclaration")
      functions.push(`${names[0]} = ${text.replace(`${names[0]}(`, "(")};`);
    else {
      for (const name of names) shared.add(name);
      others.push(`(${text.replace(/^var /, "").replace(/;$/, "")});`);
    }
  }
  if (statements.length === 0) return "";
  const body = [`${loader} = () => {};`, ...functions, ...others].join("\n");
  return `var ${[...shared, loader].join(", ")} = () => {\n${body}\n};\n`;
}

/**
 * @param {string} bundle
 * @param {SyntaxNode} statement
 * @param {Edit[]} edits
 */
function edited(bundle, statement, edits) {
  const inside = edits.filter(({ start }) => start >= statement.start && start < statement.end);
  let text = "";
  let at = statement.start;
  for (const edit of inside.sort((a, b) => a.start - b.start)) {
    text += bundle.slice(at, edit.start) + edit.text;
    at = edit.end;
  }
  return text + bundle.slice(at, statement.end);
}
