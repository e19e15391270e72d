import type { Codec } from '#codec';
import { membersOf, type Member } from './members.js';

/** A longer run of zeros is counted, not spelled out. */
const ZEROS_SHOWN = 8;

function Bytes({ used, unused }: Member) {
  const folded = unused.length > ZEROS_SHOWN && unused.every((byte) => byte === '00');
  return (
    <>
      {used.map((byte) => `${byte} `).join('')}
      <span className="muted">{folded ? `00\u00a0×\u00a0${unused.length}` : unused.join(' ')}</span>
    </>
  );
}

export function Hex({ bytes, order }: { bytes: Uint8Array; order: Codec['guidOrder'] }) {
  return (
    <table className="hex small" aria-label={`The structure's ${bytes.length} bytes`}>
      <thead>
        <tr>
          <th scope="col">At</th>
          <th scope="col">Member</th>
          <th scope="col">Bytes, and what they say</th>
        </tr>
      </thead>
      <tbody className="mono">
        {membersOf(bytes, order).map((member) => (
          <tr key={member.name}>
            <td className="muted">{member.offset}</td>
            <th scope="row">{member.name}</th>
            <td>
              <div className="hex-member">
                <span>
                  <Bytes {...member} />
                </span>
                <span className={member.used.length > 0 ? 'hex-value' : 'muted'}>
                  {member.value}
                </span>
              </div>
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
