/** Something that is in at most one {@link List} at a time. */
export interface Listed<T extends Listed<T>> {
  list: List<T> | undefined;
  previous: T | undefined;
  next: T | undefined;
}

/** A queue from which any member can be taken in constant time, as cancelling needs. */
export class List<T extends Listed<T>> {
  first: T | undefined;
  last: T | undefined;
  size = 0;

  /** Moves `member` to the end, out of whatever list it was in. */
  append(member: T): void {
    member.list?.remove(member);
    this.#insert(member, this.last, undefined);
  }

  /** Moves `member` to the front, out of whatever list it was in. */
  prepend(member: T): void {
    member.list?.remove(member);
    this.#insert(member, undefined, this.first);
  }

  remove(member: T): void {
    const { previous, next } = member;
    if (previous) previous.next = next;
    else this.first = next;
    if (next) next.previous = previous;
    else this.last = previous;
    member.list = member.previous = member.next = undefined;
    this.size--;
  }

  toArray(): T[] {
    const members = [];
    for (let member = this.first; member; member = member.next) members.push(member);
    return members;
  }

  #insert(member: T, previous: T | undefined, next: T | undefined): void {
    member.list = this;
    member.previous = previous;
    member.next = next;
    if (previous) previous.next = member;
    else this.first = member;
    if (next) next.previous = member;
    else this.last = member;
    this.size++;
  }
}
