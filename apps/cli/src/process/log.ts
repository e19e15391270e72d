import { pino, type Logger } from 'pino';
import type { Settings } from '../settings/index.js';
import { printable } from './terminal.js';

function asText(record: string): string {
  const { level, time, name, msg, pid: _pid, hostname: _hostname, ...fields } = JSON.parse(record);
  const details = Object.entries(fields).map(([key, value]) => {
    const brief = key === 'err' ? (Object(value).message ?? value) : value;
    return `${key}=${JSON.stringify(brief)}`;
  });
  const clock = new Date(time).toTimeString().slice(0, 8);
  return [clock, level.padEnd(5), `${name}:`, msg ?? '', ...details].join(' ');
}

/** Writes to standard error, one line a record, whatever a file's name holds. */
export function createLog({ logLevel, logFormat }: Settings, name: string): Logger {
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
