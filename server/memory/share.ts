/** An account's hold on a shared value, in a ring with the other holders'. A set is slower. */
export class Share<Account> {
  next: Share<Account> = this;
  private previous: Share<Account> = this;

  /** @param older The same account's hold on another value. */
  constructor(
    readonly account: Account,
    readonly value: object,
    readonly bytes: number,
    readonly older: Share<Account> | undefined,
  ) {}

  joinBefore(next: Share<Account>): void {
    this.next = next;
    this.previous = next.previous;
    next.previous.next = this;
    next.previous = this;
  }

  leave(): void {
    this.previous.next = this.next;
    this.next.previous = this.previous;
  }
}
