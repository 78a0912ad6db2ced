const CAPACITY = 2000;

/** Remembers `compute`'s results. Keys can come from the input, so a full cache starts afresh. */
export function cached<Result extends object | symbol | null>(
  compute: (key: string) => Result,
): (key: string) => Result {
  const results = new Map<string, Result>();
  return (key) => {
    let result = results.get(key);
    if (result === undefined) {
      if (results.size >= CAPACITY) results.clear();
      result = compute(key);
      results.set(key, result);
    }
    return result;
  };
}
