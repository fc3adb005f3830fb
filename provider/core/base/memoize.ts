interface Store<Key, T> {
  has(key: Key): boolean;
  get(key: Key): T | undefined;
  set(key: Key, value: T): unknown;
}

function cachedIn<Key, T>(cache: Store<Key, T>, make: (key: Key) => T): (key: Key) => T {
  return (key) => {
    if (!cache.has(key)) cache.set(key, make(key));
    return cache.get(key) as T;
  };
}

/** Makes one value for each key, on first use. */
export function memoize<T>(make: (key: string) => T): (key: string) => T {
  return cachedIn(new Map<string, T>(), make);
}

/** Makes one value for each object, such as a list that was read, and keeps it only as long as that object lives. */
export function weakMemoize<Key extends object, T>(make: (key: Key) => T): (key: Key) => T {
  return cachedIn(new WeakMap<Key, T>(), make);
}
