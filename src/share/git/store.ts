import { PolicyError, UsageError } from "../../model/errors.js";
import { type ProgramRun, runProgram } from "../../user-program.js";
import { percentDecoded } from "../address.js";
import { DEFAULT_TIMEOUT, type Transfer, withoutSecrets } from "../transfer.js";

/** A commit hook inherits these, and they would point git at the user's own repository. */
const OF_ANOTHER_REPOSITORY = /^GIT_(DIR|WORK_TREE|INDEX_FILE|COMMON_DIR|OBJECT_DIRECTORY|NAMESPACE|SHALLOW_FILE)$/;

export interface TreeEntry {
  mode: string;
  id: string;
  size: number;
  path: string;
}

/** A bare repository to fetch into. Nothing is checked out, so no hook or filter runs and no line ending changes. */
export class GitStore {
  readonly #env: Transfer["env"];

  constructor(
    private readonly folder: string,
    private readonly transfer: Transfer,
  ) {
    const seconds = Math.ceil((transfer.timeout ?? DEFAULT_TIMEOUT) / 1000);
    const own = Object.entries(transfer.env).filter(([name]) => !OF_ANOTHER_REPOSITORY.test(name));
    this.#env = { GIT_HTTP_LOW_SPEED_LIMIT: "1", GIT_HTTP_LOW_SPEED_TIME: `${seconds}`, ...Object.fromEntries(own) };
  }

  async create(): Promise<void> {
    await this.#output(["init", "--quiet", "--bare", "--template="]);
  }

  /** Gives the commit that `ref` names. git holds a URL that the user did not write to a stricter list of protocols. */
  async fetch(url: string, ref: string, isFromUser: boolean): Promise<string> {
    if (/^[-+^]|[\s:*\p{Cc}]/u.test(ref)) throw new UsageError(`"${ref}" is not a branch, tag or commit`);
    const fetch = ["-c", "gc.auto=0", "-c", "maintenance.auto=false", "fetch", "--progress", "--no-tags"];
    const env = isFromUser ? {} : { GIT_PROTOCOL_FROM_USER: "0" };
    let result = await this.#git([...fetch, "--depth=1", "--", url, ref], { env });
    let wanted = "FETCH_HEAD";
    if (/dumb http/.test(result.stderr)) result = await this.#git([...fetch, "--", url, ref], { env });
    if (/^[\da-f]{4,64}$/i.test(ref) && /remote ref|unadvertised|not our ref/.test(result.stderr)) {
      // A short commit, and on some servers any commit, can be found only in the whole history.
      const everything = ["+refs/heads/*:refs/heads/*", "+refs/tags/*:refs/tags/*"];
      result = await this.#git([...fetch, "--depth=2147483647", "--", url, ...everything], { env });
      wanted = ref;
    }
    if (result.failure && !/find remote ref/.test(result.stderr)) throw gitError(result, url);
    const commit = await this.#git(["rev-parse", "--verify", "--quiet", `${wanted}^{commit}`]);
    if (result.failure || commit.failure) throw new PolicyError(`the repository has no branch, tag or commit ${ref}`);
    return commit.stdout.toString().trim();
  }

  async entries(commit: string): Promise<TreeEntry[]> {
    const listing = (await this.#output(["ls-tree", "-r", "-l", "-z", commit])).toString();
    return [...listing.matchAll(/(\d+) \w+ (\w+) +(\S+)\t([^\0]*)\0/g)].map(
      ([, mode = "", id = "", size, path = ""]) => ({ mode, id, size: Number(size) || 0, path }),
    );
  }

  async contents(entries: readonly TreeEntry[]): Promise<Buffer[]> {
    if (entries.length === 0) return [];
    const all = await this.#output(["cat-file", "--batch"], entries.map(({ id }) => `${id}\n`).join(""));
    // Each object is a line that describes it, its bytes, and a newline.
    let end = -1;
    return entries.map(({ size }) => {
      const start = all.indexOf("\n", end + 1) + 1;
      end = start + size;
      return all.subarray(start, end);
    });
  }

  /** The URL of each submodule, by its path. */
  async submoduleUrls(commit: string): Promise<Map<string, string | undefined>> {
    const { stdout } = await this.#git(["config", "-z", "--list", "--blob", `${commit}:.gitmodules`]);
    const settings = new Map(`${stdout}`.split("\0").map((setting) => setting.split("\n") as [string, string]));
    const paths = [...settings].filter(([key]) => key.endsWith(".path"));
    return new Map(paths.map(([key, path]) => [path, settings.get(key.replace(/path$/, "url"))]));
  }

  async #output(args: readonly string[], input?: string): Promise<Buffer> {
    const result = await this.#git(args, { input });
    if (result.failure) throw gitError(result, "");
    return result.stdout;
  }

  async #git(
    args: readonly string[],
    more: { env?: Transfer["env"]; input?: string | undefined } = {},
  ): Promise<ProgramRun> {
    const { signal, onProgress } = this.transfer;
    // git's messages are read above, so they must be in English.
    const env = { ...this.#env, ...more.env, LANGUAGE: "en", LC_ALL: "C" };
    const onStderr = (text: string): void => {
      const progress = text.match(/(Receiving|Unpacking) objects: +\d+%/g)?.at(-1);
      if (progress) onProgress?.(progress.toLowerCase());
    };
    const options = { env, signal, input: more.input, onStderr };
    const run = await runProgram("git", [`--git-dir=${this.folder}`, ...args], options);
    if (run.failure?.cause === "missing") throw new UsageError("it needs git, which is not on PATH");
    return run;
  }
}

function gitError({ stderr, failure }: ProgramRun, url: string): PolicyError {
  const login = /:\/\/(?!git@)([^/]*)@/.exec(url)?.[1]?.split(":") ?? [];
  const secrets = [...login, ...(url.match(/(?<==)[^&]+/g) ?? [])].flatMap((each) => [each, percentDecoded(each)]);
  const lines = stderr
    .split(/[\r\n]+/)
    .filter((line) => line.trim() && !/objects: |deltas: |^remote: Total/.test(line));
  return new PolicyError(
    `git failed: ${withoutSecrets(lines.slice(0, 6).join("\n"), secrets) || `it ${failure?.text}`}`,
  );
}
