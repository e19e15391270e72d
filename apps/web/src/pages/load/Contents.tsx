import { FileSearch } from 'lucide-react';
import { notProcessed, type Media } from '#contract';
import { SearchBox } from '../../ui/SearchBox.js';
import { Segments } from '../../ui/Segments.js';
import { Empty } from '../../ui/States.js';
import { oneOf, useUrlState } from '../../ui/url-state.js';
import { CONTENTS_ID } from './ContentsLink.js';
import { Files } from './Files.js';
import { Omissions } from './Omissions.js';
import { SearchHits } from './SearchHits.js';

export function Contents({ media }: { media: Media }) {
  const [url, change] = useUrlState({ show: 'files', words: '' });
  const show = oneOf(['files', 'search', 'omissions'], url.show);
  const tabs = (
    <Segments
      label="Show"
      value={show}
      onChange={(show) => change({ show })}
      options={[
        { value: 'files', label: 'Files' },
        { value: 'search', label: 'Search text' },
        { value: 'omissions', label: 'Not processed', count: notProcessed(media) || undefined },
      ]}
    />
  );
  const words = url.words.trim();
  return (
    <section id={CONTENTS_ID} tabIndex={-1} className="card fills contents" aria-label="Contents">
      {show === 'files' && <Files id={media.id} tabs={tabs} />}
      {show === 'omissions' && <Omissions id={media.id} tabs={tabs} />}
      {show === 'search' && (
        <>
          <div className="toolbar">
            {tabs}
            <SearchBox
              label="Words in a file"
              value={url.words}
              onChange={(words) => change({ words })}
            />
          </div>
          {words ? (
            <SearchHits id={media.id} words={words} />
          ) : (
            <Empty icon={FileSearch} title="Search inside the text files">
              A file must hold every word. End a word with * to match all that start so.
            </Empty>
          )}
        </>
      )}
    </section>
  );
}
