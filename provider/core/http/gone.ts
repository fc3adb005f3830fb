import { isRefusal } from "../base/errors";

/**
 * A vendor's "not found" can also mean a wrong address, a hidden object or an API that is switched off,
 * so it counts as gone only when a list that was read whole lacks the object too.
 */
export async function unlessGone<T>(
  read: () => Promise<T>,
  isListed: (fresh: boolean) => Promise<boolean>,
  statuses = [404],
): Promise<T | undefined> {
  try {
    return await read();
  } catch (error) {
    if (!isRefusal(error, ...statuses)) throw error;
    if (!(await isListed(false)) || !(await isListed(true))) return undefined;
    // Either it has just appeared, or this fails again and is the error to show.
    return read();
  }
}
