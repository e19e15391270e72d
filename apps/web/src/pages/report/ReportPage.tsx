import { ArrowLeft, Download, Printer } from 'lucide-react';
import { useParams } from 'react-router';
import { download, saveFile } from '../../api/download.js';
import { useReport } from '../../queries/media.js';
import { Button, ButtonLink } from '../../ui/Button.js';
import { Page } from '../../ui/Page.js';
import { Loaded } from '../../ui/States.js';
import { Report } from './Report.js';
import './report.css';

export default function ReportPage() {
  const id = useParams().id!.toLowerCase();
  const report = useReport(id);
  const file = `load-report-${id}`;
  const notYet = report.data ? undefined : 'The report has not come yet.';
  const saveJson = () =>
    saveFile(
      new Blob([JSON.stringify(report.data, null, 2)], { type: 'application/json' }),
      `${file}.json`,
    );
  const actions = (
    <>
      <ButtonLink variant="ghost" icon={ArrowLeft} to={`/loads/${id}`}>
        Back to the load
      </ButtonLink>
      <Button icon={Download} disabledReason={notYet} onClick={saveJson}>
        JSON
      </Button>
      <Button
        icon={Download}
        run={() => download('downloadReportCsv', { params: { id } }, `${file}.csv`)}
      >
        CSV
      </Button>
      {report.data && report.data.files !== null && (
        <Button
          icon={Download}
          run={() => download('downloadManifest', { params: { id } }, `manifest-${id}.txt`)}
        >
          Manifest
        </Button>
      )}
      <Button variant="primary" icon={Printer} disabledReason={notYet} onClick={() => print()}>
        Print
      </Button>
    </>
  );
  return (
    <Page title="Load report" actions={actions}>
      <Loaded from={report}>{(data) => <Report report={data} />}</Loaded>
    </Page>
  );
}
