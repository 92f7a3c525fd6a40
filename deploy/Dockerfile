# From the repository's root: docker build -f deploy/Dockerfile -t muster .
FROM python:3.11-slim-bookworm AS build
ENV PIP_NO_CACHE_DIR=1 PIP_DISABLE_PIP_VERSION_CHECK=1
WORKDIR /source
COPY requirements.txt .
RUN python -m venv /opt/muster && /opt/muster/bin/pip install -r requirements.txt
COPY . .
RUN /opt/muster/bin/pip wheel --no-deps --wheel-dir /wheels . && /opt/muster/bin/pip install --no-index /wheels/*.whl

FROM python:3.11-slim-bookworm
RUN useradd --uid 10001 --user-group --no-create-home --home-dir /data --shell /usr/sbin/nologin muster \
    && install -d -m 700 -o muster -g muster /data /backups
COPY --from=build /opt/muster /opt/muster
ENV PATH=/opt/muster/bin:$PATH MUSTER_DATA_DIR=/data PYTHONUNBUFFERED=1
USER 10001:10001
WORKDIR /data
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=15s --timeout=10s --start-period=2m \
    CMD ["python", "-c", "import http.client, sys; c = http.client.HTTPConnection('127.0.0.1', 8000, timeout=8); c.request('GET', '/up'); sys.exit(c.getresponse().status != 200)"]
CMD ["muster", "serve", "--host", "0.0.0.0"]
