const IDLE = /: (\S+) matched no object$/;
const MOST_SINGLE_NOTICES = 3;

export function idleNotice(file: string, constraint: string): string {
  return `${file}: ${constraint} matched no object`;
}

/** A commit of one file leaves most constraints idle, so many such notices become one. */
export function foldIdleNotices(notices: readonly string[]): readonly string[] {
  const idle = notices.flatMap((notice) => IDLE.exec(notice)?.[1] ?? []);
  if (idle.length <= MOST_SINGLE_NOTICES) return notices;
  const others = notices.filter((notice) => !IDLE.test(notice));
  return [...others, `${idle.length} constraints matched no object: ${idle.join(", ")}`];
}
