import { isRefusal } from "../base/errors";

/**
 * A vendor's "not found" can also mean a wrong address, a hidden object or an API that is switched off. So an object
 * counts as gone only if it is also missing from a complete list.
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
    // Either the object has just appeared, or this read fails again with the error that the user should see.
    return read();
  }
}
