import { describeError, storable, type Sql } from '#bus';
import type { AuditEntry, Route } from '#contract';
import type { Context } from '../context.js';
import type { Call } from '../http/endpoint.js';
import { asHttpError } from '../http/problem.js';

export type AuditRecord = Pick<AuditEntry, 'actor' | 'action' | 'target' | 'outcome'> &
  Partial<Pick<AuditEntry, 'detail' | 'address'>>;

function withoutSecrets(key: string, value: unknown): unknown {
  if (/password|secret|token$|url$/i.test(key)) return '(hidden)';
  return typeof value === 'string' ? storable(value, 1000) : value;
}

export async function recordAudit(sql: Sql, entry: AuditRecord): Promise<void> {
  const { actor, action, target, outcome, detail, address } = entry;
  await sql.query(
    'INSERT INTO les.audit (actor, action, target, outcome, detail, address) VALUES ($1, $2, $3, $4, $5, $6)',
    [
      storable(actor, 200),
      action,
      JSON.stringify(target, withoutSecrets),
      outcome,
      detail && storable(detail, 1000),
      address,
    ],
  );
}

/** Does an action, and records who did it and how it ended. */
export async function audited<T>(
  { bus, log }: Context,
  { action }: Route,
  call: Call<Route>,
  act: () => Promise<T>,
): Promise<T> {
  const target = Object.assign({}, call.params, call.body) as AuditRecord['target'];
  const record = (ending: Pick<AuditRecord, 'outcome' | 'detail'>): Promise<void> => {
    const entry = { actor: call.actor.name, action, target, address: call.request.ip, ...ending };
    // The action has had its effect, so the caller must hear of that, whatever becomes of the record.
    return recordAudit(bus.db.within(5000), entry).catch((error: unknown) =>
      log.error(
        { actor: entry.actor, action, outcome: entry.outcome, reason: describeError(error) },
        'Could not write to the audit log',
      ),
    );
  };
  try {
    const result = await act();
    await record({ outcome: 'done' });
    return result;
  } catch (error) {
    const { status, message } = asHttpError(error);
    await record({
      outcome: status === 401 || status === 403 ? 'refused' : 'failed',
      detail: message,
    });
    throw error;
  }
}
