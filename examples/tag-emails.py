"""An ETL that stays running, and tags each file that holds an e-mail address."""
import json, re, sys

ADDRESS = re.compile(rb"[\w.+-]{1,64}@[\w-]{1,63}(?:\.[\w-]{1,63})+")

for line in sys.stdin.buffer:
    request = json.loads(line)
    with open(request["file"], "rb") as file:
        found = ADDRESS.search(file.read(2**24))  # its first 16 MiB
    tag = found and {"name": "E-mail address", "reason": found[0].decode()}
    print(json.dumps({"id": request["id"], "tag": tag}), flush=True)
