import { PolicycheckError } from "../../model/errors.js";

/** Gives a known error as a value, for work whose failure must not stop the rest. */
export function attempt<Outcome>(work: () => Outcome): Outcome | PolicycheckError {
  try {
    return work();
  } catch (error) {
    if (error instanceof PolicycheckError) return error;
    throw error;
  }
}
