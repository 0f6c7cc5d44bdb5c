/** Autosaves in this browser: the text of a study for each recording's hash. */
const [DATABASE, STORE] = ["heartbench", "autosaves"];

let database: Promise<IDBDatabase> | undefined;

function connect(): Promise<IDBDatabase> {
  return new Promise((resolve, reject) => {
    const request = indexedDB.open(DATABASE);
    request.onupgradeneeded = () => request.result.createObjectStore(STORE);
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error ?? new Error("Storage is not available"));
  });
}

async function transact(mode: IDBTransactionMode, ask: (store: IDBObjectStore) => IDBRequest): Promise<unknown> {
  const transaction = (await (database ??= connect())).transaction(STORE, mode, { durability: "strict" });
  const request = ask(transaction.objectStore(STORE));
  return new Promise((resolve, reject) => {
    transaction.oncomplete = () => resolve(request.result);
    transaction.onabort = () => reject(transaction.error ?? new Error("Storage is not available"));
  });
}

export async function stored(hash: string): Promise<string | undefined> {
  return (await transact("readonly", (store) => store.get(hash))) as string | undefined;
}

/** Writes `text` unless another tab has stored something other than `expected`, and then gives that. */
export async function replaceStored(hash: string, expected: string | undefined, text: string) {
  const isForeign = (found: unknown) => found !== undefined && found !== expected && found !== text;
  const found = await transact("readwrite", (store) => {
    const request = store.get(hash);
    request.onsuccess = () => {
      try {
        if (!isForeign(request.result)) store.put(text, hash);
      } catch {
        store.transaction.abort();
      }
    };
    return request;
  });
  return isForeign(found) ? (found as string) : undefined;
}

export async function clearStorage(): Promise<void> {
  await transact("readwrite", (store) => store.clear());
}
