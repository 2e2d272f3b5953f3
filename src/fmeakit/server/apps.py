from django.apps import AppConfig


class ServerConfig(AppConfig):
    name = "fmeakit.server"
    label = "fmea"
