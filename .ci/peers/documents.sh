#!/usr/bin/env bash
# LibreOffice makes real documents, and pdftotext and Tesseract read them.
set -euo pipefail

apt-get install -y -qq --no-install-recommends \
  libreoffice-writer libreoffice-calc libreoffice-impress fonts-dejavu-core poppler-utils tesseract-ocr tesseract-ocr-eng
