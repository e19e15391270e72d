import type { Bus, Database, Sql } from '#bus';
import type { Rule, Standing, User } from '#contract';
import { noteUse, readKeys, type KeyKind } from './keys.js';
import { readRules } from './rules.js';
import { digestOf } from './secrets.js';
import { readUsers } from './users.js';
import { raiseVersion, readVersion, type Version } from './version.js';

/** Who is asking. */
export interface Actor extends Standing {
  name: string;
  groups: string[];
  /** How they proved it, in the audit log's words. */
  via: string | null;
  /** For someone whom a proxy names, the digest is that name. */
  key: { kind: KeyKind | 'proxy'; digest: string };
}

/** Whoever holds the administrator's token. No rule applies to them, so nobody can be locked out. */
export const ADMINISTRATOR = 'administrator';

export function rulesFor(user: User, rules: Rule[]): Rule[] {
  return rules.filter((rule) => rule.user === user.name || user.groups.includes(rule.group ?? ''));
}

/**
 * Who may come in, held in memory: sockets ask for every message, and the dashboard must go on
 * saying that the database is down while it is.
 */
export class Directory {
  /** Null until it has been read once. */
  known: Version | null = null;
  private keys = new Map<string, { actor: Actor; endsAt: number }>();
  private users = new Map<string, Omit<Actor, 'via' | 'key'>>();
  private readonly administrator: Actor;
  private readonly db: Database;
  private readonly used = new Set<string>();
  private readonly listeners: (() => void)[] = [];
  private reading: Promise<unknown> = Promise.resolve();
  private waiting: Promise<void> | undefined;

  constructor({ bus, token, readOnly = false }: { bus: Bus; token: string; readOnly?: boolean }) {
    this.db = bus.db;
    this.administrator = {
      name: ADMINISTRATOR,
      role: 'administrator',
      groups: [],
      rules: [],
      readOnly,
      via: 'token',
      key: { kind: 'token', digest: digestOf(token) },
    };
  }

  /** Looking up a digest tells nothing of the secret, however long it takes. */
  find(kind: Actor['key']['kind'], digest: string): Actor | null {
    if (kind === 'proxy') {
      const user = this.users.get(digest);
      return user ? { ...user, via: 'proxy', key: { kind, digest } } : null;
    }
    if (kind === 'token' && digest === this.administrator.key.digest) return this.administrator;
    const entry = this.keys.get(digest);
    if (entry?.actor.key.kind !== kind || entry.endsAt <= performance.now()) return null;
    this.used.add(digest);
    return entry.actor;
  }

  /** Called after each refresh, changed or not, since keys also end by themselves. */
  onRefresh(listener: () => void): void {
    this.listeners.push(listener);
  }

  /** Resolves once it is as new as this call. However many ask, one read runs and one waits. */
  refresh(): Promise<void> {
    if (this.waiting) return this.waiting;
    this.waiting = this.reading.then(() => {
      this.waiting = undefined;
      return this.read().finally(() => this.listeners.forEach((listener) => listener()));
    });
    this.reading = this.waiting.catch(() => {});
    return this.waiting;
  }

  /** Every change to users, groups, keys or rules goes through here. */
  async change<T>(work: (sql: Sql) => Promise<T>): Promise<T> {
    const result = await this.db.transaction(async (sql) => {
      await raiseVersion(sql);
      return work(sql);
    });
    // The change is made, and a new token's secret must reach the caller. The next refresh catches up.
    await this.refresh().catch(() => {});
    return result;
  }

  async saveUse(): Promise<void> {
    const digests = [...this.used];
    this.used.clear();
    if (digests.length > 0) await noteUse(this.db, digests);
  }

  private async read(): Promise<void> {
    const { version } = await readVersion(this.db.within(3000));
    if (version === this.known?.version) return;
    const [known, users, rules, keys] = await this.db.transaction(
      async (sql) =>
        [
          await readVersion(sql),
          await readUsers(sql),
          await readRules(sql),
          await readKeys(sql),
        ] as const,
      { snapshot: true },
    );
    const { readOnly } = this.administrator;
    this.users = new Map(
      users
        .filter((user) => !user.disabled)
        .map((user) => [
          user.name,
          {
            name: user.name,
            role: user.role,
            groups: user.groups,
            rules: rulesFor(user, rules),
            readOnly,
          },
        ]),
    );
    this.known = known;
    this.keys = new Map();
    for (const { kind, digest, user, name, lifeMs } of keys) {
      const holder = user === null ? this.administrator : this.users.get(user);
      if (!holder) continue;
      const actor = {
        ...holder,
        via: kind === 'token' ? `token ${name}` : user === null ? 'link' : 'password',
        key: { kind, digest },
      };
      this.keys.set(digest, { actor, endsAt: performance.now() + (lifeMs ?? Infinity) });
    }
  }
}
