/** Something that is fetched once, on the first `get`. After a failure, the next one tries again. */
export class Download<T> {
  value: T | undefined;
  readonly #fetch: () => Promise<T>;
  #pending: Promise<T> | undefined;

  constructor(fetch: () => Promise<T>) {
    this.#fetch = fetch;
  }

  get(): Promise<T> {
    return (this.#pending ??= this.#fetch().then(
      (value) => (this.value = value),
      (cause: unknown) => {
        this.#pending = undefined;
        throw new Error(
          'pariter could not load a part of itself. Check the network, and that every file of the build is deployed.',
          { cause },
        );
      },
    ));
  }
}
