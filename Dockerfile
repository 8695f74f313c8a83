FROM python:3.11-slim AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/portal && /opt/portal/bin/pip install --no-cache-dir --constraint requirements.lock .

FROM python:3.11-slim
RUN useradd --uid 10001 --create-home portal && install -d -o portal -g portal -m 700 /data
COPY --from=build /opt/portal /opt/portal
ENV PATH=/opt/portal/bin:$PATH ISO_PORTAL_HOME=/data PYTHONUNBUFFERED=1
USER portal
WORKDIR /data
EXPOSE 8000
ENTRYPOINT ["iso-portal"]
CMD ["serve", "--host", "0.0.0.0"]
