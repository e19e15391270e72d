import { connect } from 'les-monitor/bus';
import type { Message } from 'les-monitor/codec';

export async function askAndAnswer(databaseUrl: string, question: Message): Promise<Message> {
  const bus = await connect({ databaseUrl, name: 'Echo' });
  try {
    const [answer] = await Promise.all([
      bus.request(question, { queue: 'echo', timeoutMs: 30_000 }),
      // This half would be another program.
      bus.receive('echo', { timeoutMs: 30_000 }).then((held) => held?.reply(held.message)),
    ]);
    return answer;
  } finally {
    await bus.close();
  }
}
