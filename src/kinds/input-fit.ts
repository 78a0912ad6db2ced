import { placeIn } from "../check/account.js";
import { textAt } from "../domains/kubernetes/objects.js";
import { isTerraformPlan, isTerraformState } from "../domains/terraform/plan.js";
import type { Document } from "../model/document.js";
import { InputError, PolicyError } from "../model/errors.js";
import type { Notice } from "../model/notice.js";
import type { Diagnostics } from "../model/report.js";
import { isObject, valueAt } from "../model/value.js";
import type { Reads } from "../toolchain/shape.js";

/** Rules that read one of these are written for single resources, such as a ConfigMap with its `data`. */
const RESOURCE_KEYS = ["kind", "apiVersion", "type", "id"];
const PLAN_ONLY = ["resource_changes", "planned_values"];

/** Catches rules that pass only because the input is not the kind that they were written for. */
export class InputFit {
  readonly #keys: string[];
  readonly #open: boolean;
  #fitted = false;
  #sawSource = false;

  constructor(
    private readonly namespace: string,
    reads: readonly Reads[],
    /** Rules that are known to take plans, though what they read cannot be worked out. */
    private readonly wantsPlans = false,
    /** The policies, whose text is all that tells what they read inside a combined input. */
    private readonly sources: () => readonly { text: string }[] = () => [],
  ) {
    this.#keys = [...new Set(reads.flatMap(({ keys }) => keys))].sort();
    this.#open = reads.some(({ open }) => open);
  }

  get readsNothing(): boolean {
    return !this.#open && this.#keys.length === 0;
  }

  note({ value, format, file, rowOf }: Document): void {
    const keys = this.#keys;
    this.#sawSource ||= format === "hcl2";
    if (rowOf !== undefined && keys.includes(rowOf) && !RESOURCE_KEYS.some((key) => keys.includes(key))) {
      const reason = `package ${this.namespace} reads input.${rowOf}, but each resource of an Azure export is an input of its own`;
      throw new InputError(`${reason}; read input where it has input.${rowOf}[_]`, { file });
    }
    if (format === "combined") {
      if (!this.#open && keys.length > 0) {
        throw new PolicyError(
          `package ${this.namespace} reads input.${keys[0]}, but with --combine the input is a list of {path, contents}`,
        );
      }
      const entries = value as { path: string; contents: Document["value"] }[];
      const state = entries.find(({ contents }) => isTerraformState(contents));
      if (state && (this.wantsPlans || this.#lacksPlan(entries))) throw stateError(state.path);
      this.#fitted = true;
    } else if (isTerraformState(value) && this.#readsOnlyPlans()) throw stateError(file);
    else
      this.#fitted ||= isObject(value) && (keys.some((key) => Object.hasOwn(value, key)) || this.#isEmptyPlan(value));
  }

  /** Whether the rules read an object's kind, and would not look under `key` for more objects. */
  skips(key: string): boolean {
    return !this.#open && this.#keys.includes("kind") && !this.#keys.includes(key);
  }

  /** Whether the rules might look under `key`. */
  reads(key: string): boolean {
    return this.#open || this.#keys.includes(key);
  }

  /** A notice that no input since the last call had anything that the rules read. */
  finish(): Notice | undefined {
    const fitted = this.#fitted || this.#open || this.#keys.length === 0;
    this.#fitted = false;
    if (fitted) return undefined;
    const read = this.#keys.map((key) => `input.${key}`).join(", ");
    const hint =
      this.#sawSource && this.#readsOnlyPlans() ? " To check Terraform source as a plan, add --render terraform" : "";
    return {
      code: "input-mismatch",
      message: `package ${this.namespace} reads only ${read}, which no input has; are these the right files?${hint}`,
    };
  }

  #readsOnlyPlans(): boolean {
    const keys = this.#keys;
    return this.wantsPlans || (PLAN_ONLY.some((key) => keys.includes(key)) && !keys.includes("values"));
  }

  #lacksPlan(entries: readonly { contents: Document["value"] }[]): boolean {
    const named = this.sources().some(({ text }) => PLAN_ONLY.some((key) => text.includes(key)));
    return named && !entries.some(({ contents }) => isTerraformPlan(contents));
  }

  #isEmptyPlan(value: Document["value"]): boolean {
    return this.#readsOnlyPlans() && isTerraformPlan(value);
  }
}

/** Lists a List or an AdmissionReview as unchecked when the rules are for single objects, and none of them opens it. */
export function noteUnopened(fits: readonly InputFit[], document: Document, { unchecked }: Diagnostics): void {
  const { value } = document;
  const kind = textAt(value, "kind");
  const key = kind === "AdmissionReview" ? "request" : kind.endsWith("List") ? "items" : undefined;
  if (key === undefined || valueAt(value, key === "items" ? [key, 0] : [key]) === undefined) return;
  if (!fits.some((fit) => fit.skips(key)) || fits.some((fit) => fit.reads(key))) return;
  unchecked.push({
    ...placeIn(document, []),
    code: "unopened-wrapper",
    reason: `the rules do not read input.${key}, where the objects are`,
    next: "read them with the library data.policycheck.kubernetes, or check each object by itself",
  });
}

function stateError(file: string): InputError {
  return new InputError(
    "this is Terraform state, but the rules read a plan's changes; run `terraform plan -out tfplan`, then `terraform show -json tfplan`",
    { file },
  );
}
