import { InputError, parse } from "policycheck";

/** The error that parsing gives, which must be one meant for the user. */
export function refusal(content: string | Uint8Array, name: string, parser?: string): InputError {
  try {
    parse(content, { name, parser });
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
  throw new Error(`${name} was accepted`);
}

export function plan(members: object = {}): string {
  return JSON.stringify({ format_version: "1.2", terraform_version: "1.9.0", planned_values: {}, ...members });
}
