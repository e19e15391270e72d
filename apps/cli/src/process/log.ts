import { pino, type Logger } from 'pino';
import { printable } from './terminal.js';

type LogRecord = Record<string, unknown> & Record<'level' | 'time' | 'name', string>;
type LogSettings = { logLevel: string; logFormat: string };

function asText(record: string): string {
  const parsed = JSON.parse(record) as LogRecord & { msg?: string };
  const { level, time, name, msg, pid: _pid, hostname: _hostname, ...fields } = parsed;
  const details = Object.entries(fields).map(([key, value]) => {
    const brief = key === 'err' ? ((value as Error | null)?.message ?? value) : value;
    return `${key}=${JSON.stringify(brief)}`;
  });
  const clock = new Date(time).toTimeString().slice(0, 8);
  return [clock, level.padEnd(5), `${name}:`, msg ?? '', ...details].join(' ');
}

/** Writes to standard error, one line a record, whatever a file's name holds. */
export function createLog({ logLevel, logFormat }: LogSettings, name: string): Logger {
  const format = logFormat === 'text' ? asText : (record: string) => record.trimEnd();
  return pino(
    {
      name,
      level: logLevel,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
    },
    { write: (record) => process.stderr.write(`${printable(format(record))}\n`) },
  );
}
