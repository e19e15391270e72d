import type { DeadLetter } from '#contract';
import { MediaLink } from '../../domain/media/MediaLink.js';
import { useDeadLetter } from '../../queries/dead-letters.js';
import { Dialog } from '../../ui/Dialog.js';
import { LongText, RowColumns } from '../../ui/LongText.js';
import { Loaded } from '../../ui/States.js';
import { Facts } from '../../ui/Stats.js';
import { Time } from '../../ui/Time.js';
import { openDialog } from '../../ui/dialogs.js';
import { TryErrors } from './TryErrors.js';
import { Actions, subjectOf, targetOf } from './actions.js';

function Inspect({ letter }: { letter: DeadLetter }) {
  const detail = useDeadLetter(letter.id);
  return (
    <Dialog
      wide
      title="Dead letter"
      footer={<Actions target={targetOf([letter])} object="" compact={false} />}
    >
      <Facts
        facts={{
          Why: <LongText name="reason" text={letter.reason} />,
          File: subjectOf(letter),
          Media: letter.mediaId && <MediaLink id={letter.mediaId} name={letter.mediaName} />,
          Queue: letter.queue,
          ETL: letter.etl,
          Tries: letter.tries > 0 && letter.tries,
          'Set aside': <Time at={letter.createdAt} />,
        }}
      />
      <Loaded from={detail}>
        {({ row, errors }) => (
          <>
            <TryErrors errors={errors} />
            <h3>The row, as it was</h3>
            <RowColumns row={row} />
          </>
        )}
      </Loaded>
    </Dialog>
  );
}

export function inspect(letter: DeadLetter): void {
  openDialog(<Inspect letter={letter} />);
}
