import { groupBy } from "./collections.js";
import { withPlace } from "./errors.js";

/** Something worth telling the user that does not change the verdict. Code goes by `code`, never by the wording. */
export interface Notice {
  /** Names the cause, such as `duplicate-key`. */
  code: string;
  message: string;
  file?: string | undefined;
  line?: number | undefined;
  /** The id of the rule that the notice is about. */
  rule?: string | undefined;
  /** Follows a count when many such notices become one line, as in "5 constraints matched no object". */
  plural?: string | undefined;
}

/** The code of a notice that its rule applied to nothing, which keeps the rule from counting as passed. */
export const IDLE_RULE = "idle-rule";

const MOST_UNFOLDED = 3;

/** The notices as users read them, each once. */
export function noticeTexts(notices: readonly Notice[]): string[] {
  const byPlural = groupBy(notices, ({ plural }) => plural);
  const texts = notices.map((notice) => {
    const alike = byPlural.get(notice.plural) as Notice[];
    if (notice.plural === undefined || alike.length <= MOST_UNFOLDED) return withPlace(notice.message, notice);
    return `${alike.length} ${notice.plural}: ${alike.map(({ rule }) => rule).join(", ")}`;
  });
  return [...new Set(texts)];
}
