import { groupBy, shortList } from "./collections.js";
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
  /** Stands for the notice in that line. By default it is the rule's id. */
  label?: string | undefined;
}

const MOST_UNFOLDED = 3;

/** The notices as users read them. Many of one cause become one line, so that none drowns the others. */
export function noticeTexts(notices: readonly Notice[]): string[] {
  const distinct = new Map(notices.map((notice) => [withPlace(notice.message, notice), notice]));
  const causes = groupBy(distinct.values(), ({ plural, message }) => plural ?? message);
  return [...causes.values()].flatMap((alike) => {
    const { plural, message } = alike[0] as Notice;
    if (alike.length <= MOST_UNFOLDED) return alike.map((notice) => withPlace(notice.message, notice));
    if (plural) return `${alike.length} ${plural}: ${alike.map(({ rule, label = rule }) => label).join(", ")}`;
    return `${shortList(alike.map((notice) => withPlace("", notice).slice(0, -": ".length)))}: ${message}`;
  });
}
