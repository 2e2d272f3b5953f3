import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("fmea", "0002_append_only"),
    ]

    operations = [
        migrations.CreateModel(
            name="Wording",
            fields=[
                (
                    "study",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        serialize=False,
                        to="fmea.storedstudy",
                    ),
                ),
                ("edited", models.PositiveIntegerField()),
                ("content", models.BinaryField()),
            ],
        ),
    ]
