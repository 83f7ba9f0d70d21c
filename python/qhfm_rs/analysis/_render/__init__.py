"""Lays out tables and charts. A renderer knows the kinds of cell, and no test."""
