"""The classes that programs hold: thin fronts over the layers below."""
