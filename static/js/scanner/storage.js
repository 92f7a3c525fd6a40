// IndexedDB, with promises.

const STORES = ["settings", "lists", "people", "queue"];

const outcome = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

let opened;

function database() {
  if (!opened) {
    const request = indexedDB.open("muster-scanner", 1);
    request.onupgradeneeded = () => {
      for (const name of STORES) {
        request.result.createObjectStore(name, name === "queue" ? { keyPath: "place", autoIncrement: true } : {});
      }
    };
    opened = outcome(request);
  }
  return opened;
}

// Safari drops the connection of a page that was in the background, so a failure gets one new try.
async function begin(...options) {
  try {
    return (await database()).transaction(...options);
  } catch {
    opened = null;
    return (await database()).transaction(...options);
  }
}

export const read = async (store, key) => outcome((await begin(store)).objectStore(store).get(key));

export const readAll = async (store, range) => outcome((await begin(store)).objectStore(store).getAll(range));

// All of it or none. It resolves, with what `work` returns, once that is on the disk.
export async function transact(stores, work) {
  const transaction = await begin(stores, "readwrite", { durability: "strict" });
  const result = work(...stores.map((name) => transaction.objectStore(name)));
  return new Promise((resolve, reject) => {
    transaction.oncomplete = () => resolve(result);
    transaction.onabort = () => reject(transaction.error);
  });
}

export const keep = (key, value) => transact(["settings"], (settings) => settings.put(value, key));
