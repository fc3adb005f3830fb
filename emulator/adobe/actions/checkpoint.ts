import type { AdobeState } from "../state";

/** Returns a function that undoes every step since this call. It keeps the objects, because tests hold on to them. */
export function checkpoint({ users, formerUsers, groups, roles }: AdobeState): () => void {
  const restorers = [users, formerUsers, groups, roles].map((list: object[]) => {
    const saved = list.map((item) => ({ item, fields: { ...item } }));
    return () => {
      list.length = 0;
      for (const { item, fields } of saved) {
        for (const key of Object.keys(item)) if (!(key in fields)) Reflect.deleteProperty(item, key);
        list.push(Object.assign(item, fields));
      }
    };
  });
  return () => restorers.forEach((restore) => restore());
}
