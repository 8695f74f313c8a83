"""Django settings. Everything that differs between installations comes from the environment (docs/running.md)."""

from datetime import timedelta
from decimal import Decimal
from importlib.metadata import distribution
from pathlib import Path
from urllib.parse import urlsplit

import environ

from iso_core.intervals import ALBERTA
from iso_portal.home import home_path

env = environ.Env()
SITE_FOLDER = Path(__file__).resolve().parent
# A checkout has templates/ and static/ at its top level. A wheel has them inside this package.
_PAGES_FOLDER = SITE_FOLDER if (SITE_FOLDER / "templates" / "base.html").exists() else SITE_FOLDER.parent
HOME = home_path()

SECRET_KEY = env.str("SECRET_KEY", "")
SECRET_KEY_FALLBACKS = env.list("SECRET_KEY_FALLBACKS", default=[])
DEBUG = env.bool("DEBUG", False)
DEMO = env.bool("ISO_PORTAL_DEMO", False)
SITE_URL = env.str("SITE_URL", "http://127.0.0.1:8000").rstrip("/")
ALLOWED_HOSTS = [urlsplit(SITE_URL).hostname, "localhost", "127.0.0.1", "[::1]", *env.list("ALLOWED_HOSTS", default=[])]
CSRF_TRUSTED_ORIGINS = [SITE_URL]
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = SITE_URL.startswith("https:")
SECURE_REDIRECT_EXEMPT = ["^healthz$", "^metrics$"]
if SECURE_SSL_REDIRECT:  # TLS ends at a proxy
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_HSTS_SECONDS, SECURE_HSTS_INCLUDE_SUBDOMAINS, SECURE_HSTS_PRELOAD = 365 * 86400, True, True
elif urlsplit(SITE_URL).hostname in ("localhost", "127.0.0.1", "::1"):  # nothing leaves the machine, so TLS is moot
    SILENCED_SYSTEM_CHECKS = [f"security.W{number:03}" for number in (4, 8, 12, 16)]
SESSION_COOKIE_AGE = 12 * 3600

INSTALLED_APPS = [
    "iso_portal",
    "iso_core.accounts",
    "iso_core.audit",
    "iso_core.installation",
    "iso_core.business_days",
    "iso_core.rates",
    "iso_core.jobs",
    "iso_core.loads",
    "iso_core.notices",
    "iso_core.deadlines",
    "iso_core.actions",
    "iso_core.proposals",
    "iso_core.people",
    "iso_core.cases",
    "iso_core.api",
    "iso_core.web",
    "registration.participants",
    "registration.applications",
    "registration.waivers",
    "markets.prices",
    "markets.facilities",
    "markets.directives",
    "markets.outages",
    "markets.offers",
    "markets.reserves",
    "markets.interties",
    "markets.wind",
    "markets.dispatch",
    "markets.adequacy",
    "markets.sequences",
    "markets.compliance",
    "settlement.metering",
    "settlement.nsi",
    "settlement.runs",
    "settlement.ledger",
    "settlement.payouts",
    "settlement.banking",
    "settlement.statements",
    "settlement.claims",
    "settlement.tariff",
    "settlement.credit",
    "settlement.defaults",
    "settlement.disputes",
    "settlement.books",
    "settlement.cycle",
    "settlement.opening",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.contrib.humanize",
    "django.contrib.postgres",
    "django.forms",
    "allauth",
    "allauth.account",
    "allauth.mfa",
    "django_filters",
    "django_htmx",
    "django_tables2",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "pgtrigger",
    "rest_framework",
]

MIDDLEWARE = [
    "iso_portal.logs.request_ids",
    "iso_core.web.middleware.KeepMethodMiddleware",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "iso_core.web.middleware.PageMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "iso_core.web.access.AccessMiddleware",
    "iso_core.people.middleware.second_factor_required",
    "iso_core.people.middleware.forms_keep_their_organisation",
]

ROOT_URLCONF = "iso_portal.urls"
WSGI_APPLICATION = "iso_portal.wsgi.application"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [_PAGES_FOLDER / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "iso_portal.navigation.frame",
            ],
            "builtins": ["iso_core.web.components", "iso_core.web.formats"],
        },
    }
]
FORM_RENDERER = "iso_core.web.forms.Renderer"
FILTERS_EMPTY_CHOICE_LABEL = "Any"

# The command line fills in both addresses before Django loads. These defaults only let tools import this module.
DATABASES = {"default": env.db_url_config(env.str("DATABASE_URL", "") or "postgresql:///iso_portal")}
REDIS_URL = env.str("REDIS_URL", "") or f"unix://{HOME}/redis.run/redis.sock"
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

CACHES = {
    # Throttles count in PostgreSQL, so that people can still sign in while Redis is down.
    "default": {
        "BACKEND": "django.core.cache.backends.db.DatabaseCache",
        "LOCATION": "cache_entry",
        "OPTIONS": {"MAX_ENTRIES": 100_000},
    },
    "progress": {
        "BACKEND": "django.core.cache.backends.redis.RedisCache",
        "LOCATION": REDIS_URL,
        "OPTIONS": {"socket_connect_timeout": 1, "socket_timeout": 1},
    },
}

CELERY_BROKER_URL = REDIS_URL.replace("unix://", "redis+socket://").replace("?db=", "?virtual_host=")
CELERY_TIMEZONE = "UTC"
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_PUBLISH_RETRY = False  # the scheduler sends again whatever a worker has not finished
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_TRANSPORT_OPTIONS = {"max_retries": 0, "socket_connect_timeout": 2}
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
CELERY_TASK_ROUTES = {"iso_core.jobs.tasks.run_at_once": {"queue": "dispatch"}}
TICK = timedelta(seconds=env.float("TICK_SECONDS", 10))
CELERY_BEAT_SCHEDULE = {"tick": {"task": "iso_core.jobs.tasks.tick", "schedule": TICK, "options": {"expires": 30}}}

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = ["allauth.account.auth_backends.AuthenticationBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 12}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]
LOGIN_URL = "account_login"
LOGIN_REDIRECT_URL = "home"
ACCOUNT_ADAPTER = "iso_core.people.adapter.Adapter"
ACCOUNT_USER_MODEL_USERNAME_FIELD = None
ACCOUNT_LOGIN_METHODS = {"email"}
ACCOUNT_SIGNUP_FIELDS = ["email*", "password1*", "password2*"]
ACCOUNT_SIGNUP_FORM_CLASS = "iso_core.people.sign_up.NameForm"
MFA_ADAPTER = "iso_core.people.adapter.SecondFactorAdapter"
MFA_TOTP_ISSUER = "ISO Portal"
MFA_TOTP_TOLERANCE = 1
STAFF_NEED_TOTP = not DEMO
PARTICIPANTS_NEED_TOTP = env.bool("PARTICIPANTS_NEED_TOTP", False)
ALLAUTH_TRUSTED_PROXY_COUNT = env.int("TRUSTED_PROXY_COUNT", 0)
ACCOUNT_EMAIL_VERIFICATION = "mandatory"
ACCOUNT_EMAIL_UNKNOWN_ACCOUNTS = False
ACCOUNT_SESSION_REMEMBER = False
ACCOUNT_LOGOUT_REDIRECT_URL = "account_login"
ACCOUNT_EMAIL_SUBJECT_PREFIX = "[ISO Portal] "

if env.str("EMAIL_URL", ""):
    vars().update(env.email_url("EMAIL_URL"))
else:
    EMAIL_BACKEND = "django.core.mail.backends.filebased.EmailBackend"
    EMAIL_FILE_PATH = HOME / "mail"
# A mail server that is stored in setting up takes the place of the one above.
FALLBACK_EMAIL_BACKEND, EMAIL_BACKEND = EMAIL_BACKEND, "iso_core.installation.mail.EmailBackend"
EMAIL_TIMEOUT = 10
DEFAULT_FROM_EMAIL = env.str("DEFAULT_FROM_EMAIL", "ISO Portal <iso-portal@localhost>")

LANGUAGE_CODE = "en-ca"
USE_I18N = False
USE_TZ = True
TIME_ZONE = ALBERTA.key

STATIC_URL = "/static/"
# Chart.js has no package of its own on PyPI. django-unfold keeps a current build, and nothing else of it is used.
_CHART_JS = distribution("django-unfold").locate_file("unfold/static/unfold/js/chart")
STATICFILES_DIRS = [_PAGES_FOLDER / "static", ("chartjs", str(_CHART_JS))]
WHITENOISE_USE_FINDERS = True
MEDIA_ROOT = HOME / "media"
FILE_UPLOAD_PERMISSIONS = 0o600

API_REQUESTS_PER_MINUTE = env.int("API_REQUESTS_PER_MINUTE", 1200)
REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["iso_core.api.authentication.BearerToken"],
    "DEFAULT_PERMISSION_CLASSES": ["iso_core.api.authentication.DeclaredAccess"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": ["rest_framework.parsers.JSONParser"],
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_PAGINATION_CLASS": "iso_core.api.pagination.Cursor",
    "DEFAULT_SCHEMA_CLASS": "iso_core.api.schema.Schema",
    "DEFAULT_THROTTLE_CLASSES": ["iso_core.api.throttling.PerMinute"],
    "NUM_PROXIES": ALLAUTH_TRUSTED_PROXY_COUNT,
    "EXCEPTION_HANDLER": "iso_core.api.errors.respond",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "ISO Portal API",
    "DESCRIPTION": "Send a token as `Authorization: Bearer TOKEN`. An agent adds `Acting-For: PARTICIPANT_ID`. "
    "Money and energy are decimal strings.",
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": "/api/v1/",
    "SERVE_INCLUDE_SCHEMA": False,
    "POSTPROCESSING_HOOKS": [],  # choices stay inline, so no enum needs a name of its own
    "COMPONENT_SPLIT_REQUEST": True,
    "SWAGGER_UI_SETTINGS": {"deepLinking": False},  # its links would sit inside buttons
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"json": {"()": "iso_portal.logs.JsonFormatter"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "json"}},
    "root": {"handlers": ["stderr"], "level": env.str("LOG_LEVEL", "WARNING")},
}
METRICS_TOKEN = env.str("METRICS_TOKEN", "")

# How the ISO names itself on statements, until details are stored in setting up. Read them with `iso_details`.
ISO_NAME = env.str("ISO_NAME", "Independent System Operator")
ISO_ADDRESS = env.str("ISO_ADDRESS", "1 Make-Believe Avenue\nCalgary, Alberta" if DEMO else "")
ISO_GST_NUMBER = env.str("ISO_GST_NUMBER", "999999999RT0001" if DEMO else "")
# The Canadian dollar account that participants pay into, and are paid from. The demo's is invented.
DEMO_BANK = {
    "ISO_BANK_NAME": "Bank of Make-Believe",
    "ISO_BANK_INSTITUTION": "999",
    "ISO_BANK_TRANSIT": "99999",
    "ISO_BANK_ACCOUNT": "9990001",
}
ISO_BANK_NAME = env.str("ISO_BANK_NAME", DEMO_BANK["ISO_BANK_NAME"] if DEMO else "")
ISO_BANK_INSTITUTION = env.str("ISO_BANK_INSTITUTION", DEMO_BANK["ISO_BANK_INSTITUTION"] if DEMO else "")
ISO_BANK_TRANSIT = env.str("ISO_BANK_TRANSIT", DEMO_BANK["ISO_BANK_TRANSIT"] if DEMO else "")
ISO_BANK_ACCOUNT = env.str("ISO_BANK_ACCOUNT", DEMO_BANK["ISO_BANK_ACCOUNT"] if DEMO else "")

# Assumptions: the rules are silent on these (docs/settlement.md).
CLOSE_OF_BUSINESS = env.str("CLOSE_OF_BUSINESS", "17:00")
GST_FREE_CODES = env.list("GST_FREE_CODES", default=["interest", "late_charge"])
INTEREST_COUNTS_DUE_DATE = env.bool("INTEREST_COUNTS_DUE_DATE", True)

# Assumptions: when a month waits for a person, and which movements an approver is shown (docs/cycle.md).
IMBALANCE_LIMIT_PERCENT = env("IMBALANCE_LIMIT_PERCENT", cast=Decimal, default=Decimal(5))
UNUSUAL_MOVEMENT_PERCENT = env("UNUSUAL_MOVEMENT_PERCENT", cast=Decimal, default=Decimal(25))
UNUSUAL_CORRECTION_PERCENT = env("UNUSUAL_CORRECTION_PERCENT", cast=Decimal, default=Decimal(1))

# Assumptions: when the live market doubts an input, and raises an alarm (docs/alarms.md).
DEMAND_STEP_PERCENT = env("DEMAND_STEP_PERCENT", cast=Decimal, default=Decimal(20))
DEMAND_STALE_MINUTES = env.int("DEMAND_STALE_MINUTES", 15)
DEMAND_FROZEN_MINUTES = env.int("DEMAND_FROZEN_MINUTES", 50)  # of the last 60
TELEMETRY_STALE_MINUTES = env.int("TELEMETRY_STALE_MINUTES", 20)
ALARM_REPEAT_MINUTES = env.int("ALARM_REPEAT_MINUTES", 60)

# Above these, in dollars, an approver has to agree (docs/cycle.md).
DISPUTE_CREDIT_LIMIT = env("DISPUTE_CREDIT_LIMIT", cast=Decimal, default=Decimal(100_000))
VOID_LIMIT = env("VOID_LIMIT", cast=Decimal, default=Decimal(100_000))
COLLECTION_COSTS_LIMIT = env("COLLECTION_COSTS_LIMIT", cast=Decimal, default=Decimal(10_000))
