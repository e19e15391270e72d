import { SearchX } from 'lucide-react';
import { useParams } from 'react-router';
import { formatBytes, plural } from '#base';
import { exifFacts, type FileDetail } from '#contract';
import { ApiError } from '../../api/client.js';
import { FileLink, lastPart } from '../../domain/media/FileLink.js';
import { MediaLink } from '../../domain/media/MediaLink.js';
import { cut, sentenceCase } from '../../format/text.js';
import { useFile } from '../../queries/files.js';
import { useMedia } from '../../queries/media.js';
import { Badge } from '../../ui/Badge.js';
import { ButtonLink } from '../../ui/Button.js';
import { Card } from '../../ui/Card.js';
import { copy } from '../../ui/clipboard.js';
import { Guid } from '../../ui/Guid.js';
import { LongText } from '../../ui/LongText.js';
import { Page } from '../../ui/Page.js';
import { Empty, Loaded } from '../../ui/States.js';
import { Facts } from '../../ui/Stats.js';
import { Time } from '../../ui/Time.js';
import { Children } from './Children.js';
import { DownloadButton } from './DownloadButton.js';
import { Events } from './Events.js';
import './file.css';
import { Journey } from './Journey.js';

function Hash({ value }: { value: string }) {
  return (
    <button type="button" className="file-hash mono" title="Copy" onClick={() => void copy(value)}>
      {value}
    </button>
  );
}

function Details({ file }: { file: FileDetail }) {
  const { mediaId, parent, size } = file;
  const rounded = size >= 1000 ? ` (${formatBytes(size)})` : '';
  return (
    <Card title="Details">
      <div className="card-body file-details">
        <Facts
          facts={{
            Path: <LongText name="path" text={file.path} />,
            Parent: parent && <FileLink mediaId={mediaId} file={parent} className="link" />,
            Type: file.type,
            Size: file.md5 && plural(size, 'byte') + rounded,
            Origin: file.origin === 'normal' ? 'The source' : sentenceCase(file.origin),
            Modified: file.modifiedAt && <Time at={file.modifiedAt} />,
            MD5: file.md5 && <Hash value={file.md5} />,
            'SHA-256': file.sha256 && <Hash value={file.sha256} />,
            Remark: file.remark,
            Id: <Guid value={file.id} />,
          }}
        />
      </div>
    </Card>
  );
}

function Tags({ file }: { file: FileDetail }) {
  return (
    <Card title="Tags">
      <ul className="list">
        {file.tagReasons.map(({ name, reason }) => (
          <li key={name} className="stack tight">
            <span className="name wrap">{cut(name, 300)}</span>
            {reason && <LongText name="reason" text={reason} />}
          </li>
        ))}
      </ul>
    </Card>
  );
}

function File({ file }: { file: FileDetail }) {
  const media = useMedia(file.mediaId).data;
  return (
    <Page
      title={cut(lastPart(file.path), 300)}
      badges={<Badge>{sentenceCase(file.kind)}</Badge>}
      about={
        <span className="file-about clip">
          in <MediaLink id={file.mediaId} name={media?.name ?? null} />
        </span>
      }
      actions={file.kind === 'file' && <DownloadButton file={file} />}
    >
      <div className="columns">
        <Details file={file} />
        <Journey file={file} />
      </div>
      {(file.exif || file.tags.length > 0) && (
        <div className="columns even">
          {file.exif && (
            <Card title="EXIF">
              <div className="card-body">
                <Facts facts={exifFacts(file.exif)} />
              </div>
            </Card>
          )}
          {file.tags.length > 0 && <Tags file={file} />}
        </div>
      )}
      {file.eventCount > 0 && <Events file={file} />}
      {file.childCount > 0 && <Children file={file} />}
    </Page>
  );
}

export default function FilePage() {
  const { id, fileId } = useParams();
  const file = useFile(id!.toLowerCase(), fileId!.toLowerCase());
  const absent = file.error instanceof ApiError && [400, 404].includes(file.error.status);
  if (file.data && !absent) return <File key={file.data.id} file={file.data} />;
  return (
    <Page title="File" actions={<ButtonLink to="/loads">All loads</ButtonLink>}>
      {absent ? (
        <div className="card fills">
          <Empty icon={SearchX} title="Les has no such file">
            Its media has been deleted, or the address is wrong.
          </Empty>
        </div>
      ) : (
        <Loaded from={file}>{() => null}</Loaded>
      )}
    </Page>
  );
}
