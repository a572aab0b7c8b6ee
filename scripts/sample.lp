\ A day of a small power grid: the cheapest way to meet demand in four six-hour periods, in megawatts.
\ Sun and wind are free but limited. The battery gives back 90% of what it takes.
Minimize
 cost: 300 gas_night + 300 gas_morning + 300 gas_noon + 300 gas_evening
     + 210 import_night + 420 import_morning + 240 import_noon + 720 import_evening
Subject To
 night:   wind_night + gas_night + import_night - charge_night = 60
 morning: wind_morning + sun_morning + gas_morning + import_morning + draw_morning = 110
 noon:    wind_noon + sun_noon + gas_noon + import_noon - charge_noon = 100
 evening: wind_evening + gas_evening + import_evening + draw_evening = 140
 battery_morning: 0.9 charge_night - draw_morning >= 0
 battery_evening: 0.9 charge_night - draw_morning + 0.9 charge_noon - draw_evening = 0
 battery_size:    0.9 charge_night - draw_morning + 0.9 charge_noon <= 36
 gas_supply: gas_night + gas_morning + gas_noon + gas_evening <= 100
Bounds
 wind_night <= 50
 wind_morning <= 30
 wind_noon <= 20
 wind_evening <= 25
 sun_morning <= 20
 sun_noon <= 110
 gas_morning <= 60
 gas_evening <= 60
 charge_night <= 40
End
