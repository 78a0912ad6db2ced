import { runQuery } from "policycheck";

export interface Options {
  modules?: Record<string, string>;
  input?: unknown;
  data?: Record<string, unknown>;
  allowNet?: string[];
  env?: Record<string, string>;
  showBuiltinErrors?: boolean;
  onPrint?: (line: string) => void;
}

/** The value of a query's last expression in its first solution, or `undefined` if it has none. */
export async function answerTo(query: string, { modules = {}, allowNet, env, ...options }: Options = {}) {
  const sources = Object.entries(modules).map(([path, text]) => ({ path, text }));
  const [solution] = runQuery(
    sources,
    { query },
    { ...options, host: { allowNet, env }, cacheDir: process.env.POLICYCHECK_CACHE_DIR },
  );
  return solution?.expressions.at(-1)?.value;
}
