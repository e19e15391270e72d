FROM node:22-bookworm-slim AS build
WORKDIR /app
COPY package.json package-lock.json .npmrc ./
RUN npm ci --ignore-scripts
COPY . .
RUN npm run build

FROM node:22-bookworm-slim
# Expand opens disk images and more kinds of archive with the first two. exiftool is for command ETLs.
RUN apt-get update \
  && apt-get install -y --no-install-recommends sleuthkit p7zip-full libimage-exiftool-perl \
  && rm -rf /var/lib/apt/lists/*
WORKDIR /app
COPY package.json package-lock.json .npmrc LICENSE ./
# The optional packages are the embedded PostgreSQL, which only "les up" needs.
RUN npm ci --omit=dev --omit=optional --ignore-scripts && npm cache clean --force
COPY --from=build /app/dist/apps dist/apps
COPY --from=build /app/dist/packages dist/packages
# A new volume takes the owner of the folder that it is mounted on.
RUN ln -s /app/dist/apps/cli/src/main.js /usr/local/bin/les \
  && install -d -o node -g node /data /depots
ENV NODE_ENV=production LES_DATA_DIR=/data LES_DEPOT_DIR=/depots LES_HOST=0.0.0.0
USER node
EXPOSE 7440
ENTRYPOINT ["les"]
CMD ["serve"]
